#include "culling/technique_table.h"

#include <algorithm>
#include <stdexcept>

namespace sightline {

const TechniqueRow* Table::findTechnique(std::string_view name) const {
    const auto row = std::ranges::find(techniques, name, &TechniqueRow::name);
    return row != techniques.end() ? &*row : nullptr;
}

const SettingRow* Table::findSetting(std::string_view name) const {
    const auto row = std::ranges::find(settings, name, &SettingRow::name);
    return row != settings.end() ? &*row : nullptr;
}

Settings::Settings(const Table& table) : table_(&table) {
    for (const SettingRow& row : table.settings) values_.push_back(row.initial);
}

double Settings::number(std::string_view name) const {
    return values_[placeOf(name)];
}

void Settings::set(std::string_view name, double value) {
    values_[placeOf(name)] = value;
}

size_t Settings::placeOf(std::string_view name) const {
    const SettingRow* row = table_->findSetting(name);
    if (row == nullptr) throw std::logic_error("there is no setting " + std::string(name));
    return static_cast<size_t>(row - table_->settings.data());
}

}  // namespace sightline
