#include "views/view_method.h"

#include "base/error.h"
#include "base/suggest.h"

namespace sightline {

const std::vector<ViewRow>& viewRows() {
    static const std::vector<ViewRow> kRows = [] {
        std::vector<ViewRow> rows = {
            {"shaded", ViewRow::Group::Look, "The Z-buffer, with sun, sky, haze and textures.", Look::Shaded},
            {"plain", ViewRow::Group::Look, "One diffuse light and no textures, for comparing speed.", Look::Plain}};
        addDebugViews(rows);
        addHiddenSurfaceViews(rows);
        return rows;
    }();
    return kRows;
}

const ViewRow& findView(std::string_view name) {
    std::vector<std::string> names;
    for (const ViewRow& row : viewRows()) {
        if (row.name == name) return row;
        names.emplace_back(row.name);
    }
    throw UsageError("There is no view \"" + std::string(name) + "\"." + didYouMean(name, names));
}

}  // namespace sightline
