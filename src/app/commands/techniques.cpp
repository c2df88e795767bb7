#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "app/commands/commands.h"
#include "app/commands/setup.h"
#include "base/files.h"
#include "base/words.h"
#include "measure/formats/formats.h"
#include "measure/formats/json.h"

namespace sightline {
namespace {

using Rows = std::vector<std::vector<std::string>>;

/// Whether it is exact when it is named alone, with every setting at its default.
bool exactByDefault(const TechniqueRow& row) {
    return !PipelineSpec().isLossy(row);
}

std::string valuesOf(const SettingRow& row) {
    if (row.kind == SettingRow::Kind::Switch) return "on|off";
    if (row.kind == SettingRow::Kind::Choice) return fmt::format("{}", fmt::join(row.choices, "|"));
    return fmt::format("{:g} to {:g}", row.min, row.max);
}

std::string listing() {
    Rows presetRows;
    for (const Preset& preset : presets())
        presetRows.push_back({"", std::string(preset.name), std::string(preset.help)});
    Rows techniqueRows;
    for (const TechniqueRow& row : table().techniques) {
        techniqueRows.push_back({"", std::string(row.name), std::string(stageName(row.stage)),
                                 exactByDefault(row) ? "exact" : "lossy", std::string(row.help)});
    }
    std::string settings;
    for (const SettingRow& row : table().settings) {
        settings +=
            fmt::format("  {}={}  ({}{}{})\n      {}\n", row.name, formatSetting(row, row.initial), valuesOf(row),
                        row.techniques.empty() ? "" : "; for ", fmt::join(row.techniques, ", "), row.help);
    }
    Rows views;
    for (const ViewRow& row : viewRows()) views.push_back({"", std::string(row.name), std::string(row.help)});

    return fmt::format(
        "--cull takes presets, techniques and setting=value, with commas between, from left to right.\n\n"
        "Presets:\n{}\nTechniques, by stage:\n{}\nSettings, with their defaults:\n{}\nViews, for --view:\n{}",
        alignColumns(presetRows, 3), alignColumns(techniqueRows, 5), settings, alignColumns(views, 3));
}

OrderedJson settingAsJson(const SettingRow& row) {
    constexpr std::array kKinds = {"switch", "integer", "number", "choice"};
    OrderedJson json = {{"name", row.name},
                        {"kind", kKinds[static_cast<size_t>(row.kind)]},
                        {"default", formatSetting(row, row.initial)},
                        {"techniques", row.techniques},
                        {"can_be_lossy", row.lossyAt != nullptr},
                        {"help", row.help}};
    if (row.kind == SettingRow::Kind::Choice) {
        json["choices"] = row.choices;
    } else if (row.kind != SettingRow::Kind::Switch) {
        json["min"] = row.min;
        json["max"] = row.max;
    }
    return json;
}

OrderedJson document() {
    OrderedJson json = {{"format", kReportFormat}};
    for (const TechniqueRow& row : table().techniques) {
        // Every technique has a path for plain OpenGL 3.3, so none depends on the driver.
        json["techniques"].push_back({{"name", row.name},
                                      {"stage", stageName(row.stage)},
                                      {"exact", exactByDefault(row)},
                                      {"available", true},
                                      {"help", row.help}});
    }
    for (const SettingRow& row : table().settings) json["settings"].push_back(settingAsJson(row));
    for (const Preset& preset : presets()) json["presets"].push_back({{"name", preset.name}, {"help", preset.help}});
    for (const ViewRow& row : viewRows()) {
        json["views"].push_back({{"name", row.name}, {"svg", row.writesSvg}, {"help", row.help}});
    }
    return json;
}

}  // namespace

int runTechniques(const Options& options) {
    checkOutputs(options);
    if (options.json) writeFile(*options.json, jsonText(document()));
    if (!takesStandardOutput(options)) writeFile("-", listing());
    return kDone;
}

}  // namespace sightline
