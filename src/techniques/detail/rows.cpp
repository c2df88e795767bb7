#include "techniques/detail/detail.h"

#include "techniques/rows.h"

namespace sightline {
namespace {

std::unique_ptr<Technique> makeDetail(const TechniqueContext& context) {
    const Settings& settings = context.settings;
    return std::make_unique<DetailFilter>(
        DetailOptions{.pixels = static_cast<float>(settings.number("detail-pixels")),
                      .onlyMoving = settings.on("detail-moving"),
                      .triangles = settings.choice<SingleTriangles>("detail-triangles") == SingleTriangles::On});
}

}  // namespace

void addDetailRows(Table& table) {
    table.techniques.push_back({.name = "detail",
                                .stage = Stage::Detail,
                                .help = "Skips what is too small on the screen to matter.",
                                .make = makeDetail});
    table.settings.push_back({.name = "detail-pixels",
                              .techniques = {"detail"},
                              .help = "The least area that is drawn. At 0, only what covers no sample goes: exact.",
                              .initial = 4,
                              .max = 1e6,
                              .lossyAt = [](double pixels) { return pixels > 0; }});
    table.settings.push_back({.name = "detail-moving",
                              .techniques = {"detail"},
                              .help = "Applies the threshold only while the camera moves.",
                              .kind = SettingRow::Kind::Switch});
    table.settings.push_back({.name = "detail-triangles",
                              .techniques = {"detail"},
                              .help = "Also skips single triangles that cover no sample. It pays on a software driver.",
                              .kind = SettingRow::Kind::Choice,
                              .choices = {"auto", "on", "off"}});
}

}  // namespace sightline
