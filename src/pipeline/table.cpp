#include "pipeline/table.h"

#include <algorithm>
#include <stdexcept>

#include "pipeline/table/rows.h"

namespace sightline {
namespace {

size_t placeOf(std::string_view name) {
    const SettingRow* row = table().findSetting(name);
    if (row == nullptr) throw std::logic_error("there is no setting " + std::string(name));
    return static_cast<size_t>(row - table().settings.data());
}

}  // namespace

const Table& table() {
    static const Table kTable = [] {
        Table rows;
        addTreeRows(rows);
        addFrustumRows(rows);
        addCellsRows(rows);
        addDetailRows(rows);
        addBackfaceRows(rows);
        addLodRows(rows);
        addOcclusionRows(rows);
        addRasterRows(rows);
        addPrepassRows(rows);
        return rows;
    }();
    return kTable;
}

const TechniqueRow* Table::findTechnique(std::string_view name) const {
    const auto row = std::ranges::find(techniques, name, &TechniqueRow::name);
    return row != techniques.end() ? &*row : nullptr;
}

const SettingRow* Table::findSetting(std::string_view name) const {
    const auto row = std::ranges::find(settings, name, &SettingRow::name);
    return row != settings.end() ? &*row : nullptr;
}

Settings::Settings() {
    for (const SettingRow& row : table().settings) values_.push_back(row.initial);
}

double Settings::number(std::string_view name) const {
    return values_[placeOf(name)];
}

void Settings::set(std::string_view name, double value) {
    values_[placeOf(name)] = value;
}

}  // namespace sightline
