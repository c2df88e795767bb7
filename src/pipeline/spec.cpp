#include "pipeline/spec.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.h"
#include "base/numbers.h"
#include "base/suggest.h"

namespace sightline {
namespace {

constexpr std::string_view kClassic = "frustum,portals,detail,backface-clusters,queries,detail-pixels=0";

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t")));
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

[[noreturn]] void failOnName(std::string_view name, bool asSetting) {
    if (!asSetting && table().findSetting(name) != nullptr) {
        const SettingRow& row = *table().findSetting(name);
        throw UsageError(
            fmt::format("The setting {0} needs a value, such as {0}={1}.", name, formatSetting(row, row.initial)));
    }
    if (asSetting && table().findTechnique(name) != nullptr) {
        throw UsageError(
            fmt::format("{} is a technique and takes no value: name it to use it, or leave it out.", name));
    }
    std::vector<std::string> names;
    if (!asSetting) {
        for (const Preset& preset : presets()) names.emplace_back(preset.name);
        for (const TechniqueRow& row : table().techniques) names.emplace_back(row.name);
    }
    for (const SettingRow& row : table().settings) names.emplace_back(row.name);
    throw UsageError(fmt::format("There is no {} \"{}\".{} `sightline techniques` lists them all.",
                                 asSetting ? "setting" : "technique or preset", name, didYouMean(name, names)));
}

double parseValue(const SettingRow& row, std::string_view text) {
    if (row.kind == SettingRow::Kind::Switch || row.kind == SettingRow::Kind::Choice) {
        std::vector<std::string> choices(row.choices.begin(), row.choices.end());
        if (row.kind == SettingRow::Kind::Switch) choices = {"off", "on"};
        const auto found = std::ranges::find(choices, text);
        if (found != choices.end()) return static_cast<double>(found - choices.begin());
        throw UsageError(fmt::format("{} takes {}, not \"{}\".{}", row.name, fmt::join(choices, "|"), text,
                                     didYouMean(text, choices)));
    }
    double value = 0;
    const std::from_chars_result read = fromChars(text.data(), text.data() + text.size(), value);
    const bool whole = row.kind == SettingRow::Kind::Integer;
    if (read.ec != std::errc() || read.ptr != text.data() + text.size() || !(value >= row.min && value <= row.max) ||
        (whole && value != std::floor(value))) {
        throw UsageError(fmt::format("{} takes a {}number from {} to {}, not \"{}\".", row.name, whole ? "whole " : "",
                                     row.min, row.max, text));
    }
    return value;
}

class Parser {
public:
    PipelineSpec finish() && {
        // Like `classic`, `auto` is exact; but a threshold that was given beside it, on either side, is pinned.
        if (spec_.automatic && !gaveDetailPixels_) spec_.settings.set("detail-pixels", 0);
        return std::move(spec_);
    }

    void applyAll(std::string_view text) {
        for (size_t start = 0; start <= text.size();) {
            const size_t end = std::min(text.size(), text.find(',', start));
            apply(trimmed(text.substr(start, end - start)));
            start = end + 1;
        }
    }

private:
    void apply(std::string_view item) {
        if (item.empty()) throw UsageError("The pipeline has an empty item; `none` is the one that culls nothing.");
        if (spec_.oracle || (item == "oracle" && items_ > 0)) throw UsageError("oracle combines with nothing else.");
        ++items_;

        if (const size_t equals = item.find('='); equals != std::string_view::npos) {
            const std::string_view name = trimmed(item.substr(0, equals));
            const SettingRow* setting = table().findSetting(name);
            if (setting == nullptr) failOnName(name, true);
            spec_.settings.set(name, parseValue(*setting, trimmed(item.substr(equals + 1))));
            gaveDetailPixels_ = gaveDetailPixels_ || name == "detail-pixels";
        } else if (item == "none") {
            spec_.techniques.clear();
            spec_.automatic = false;
        } else if (item == "classic") {
            applyAll(kClassic);
        } else if (item == "auto") {
            spec_.automatic = true;
        } else if (item == "oracle") {
            spec_.oracle = true;
        } else if (const TechniqueRow* technique = table().findTechnique(item)) {
            spec_.add(*technique);
        } else {
            failOnName(item, false);
        }
    }

    PipelineSpec spec_;
    bool gaveDetailPixels_ = false;
    int items_ = 0;
};

}  // namespace

bool PipelineSpec::has(const TechniqueRow& row) const {
    return std::ranges::find(techniques, &row) != techniques.end();
}

const TechniqueRow* PipelineSpec::inStage(Stage stage) const {
    const auto found = std::ranges::find(techniques, stage, &TechniqueRow::stage);
    return found != techniques.end() ? *found : nullptr;
}

void PipelineSpec::add(const TechniqueRow& row) {
    std::erase_if(techniques, [&](const TechniqueRow* other) {
        return other == &row || (other->stage == row.stage && row.stage != Stage::Cells);
    });
    techniques.insert(std::ranges::upper_bound(techniques, &row), &row);
}

void PipelineSpec::remove(const TechniqueRow& row) {
    std::erase(techniques, &row);
}

bool PipelineSpec::isLossy(const TechniqueRow& row) const {
    return row.lossy || std::ranges::any_of(table().settings, [&](const SettingRow& setting) {
               return setting.lossyAt != nullptr && std::ranges::count(setting.techniques, row.name) > 0 &&
                      setting.lossyAt(settings.number(setting.name));
           });
}

bool PipelineSpec::needsStencil() const {
    return std::ranges::any_of(techniques, &TechniqueRow::needsStencil);
}

bool PipelineSpec::exact() const {
    // `auto` may choose any technique that is not lossy of itself, so every lossy setting counts against it.
    return std::ranges::none_of(table().techniques, [&](const TechniqueRow& row) {
        return (has(row) || (automatic && !row.lossy)) && isLossy(row);
    });
}

const std::vector<Preset>& presets() {
    static const std::vector<Preset> kPresets = {
        {"none", "Draws everything."},
        {"classic", "Frustum, portals, exact detail, back-face clusters and occlusion queries."},
        {"auto", "Whichever stages and occlusion technique measure fastest here and now. Exact."},
        {"oracle", "Draws only the triangles that own a pixel, found for free: the limit. For bench only."}};
    return kPresets;
}

PipelineSpec parsePipeline(std::string_view text) {
    Parser parser;
    parser.applyAll(text);
    return std::move(parser).finish();
}

std::string formatSetting(const SettingRow& row, double value) {
    if (row.kind == SettingRow::Kind::Switch) return value != 0 ? "on" : "off";
    if (row.kind == SettingRow::Kind::Choice) return std::string(row.choices[static_cast<size_t>(value)]);
    return fmt::format("{}", value);
}

std::string formatPipeline(const PipelineSpec& spec) {
    if (spec.oracle) return "oracle";
    std::vector<std::string> items;
    if (spec.automatic) items.emplace_back("auto");
    for (const TechniqueRow* row : spec.techniques) items.emplace_back(row->name);
    if (items.empty()) items.emplace_back("none");

    const Settings implied = parsePipeline(spec.automatic ? "auto" : "none").settings;
    for (const SettingRow& row : table().settings) {
        const double value = spec.settings.number(row.name);
        if (value != implied.number(row.name))
            items.push_back(fmt::format("{}={}", row.name, formatSetting(row, value)));
    }
    std::string text = fmt::format("{}", fmt::join(items, ","));
    if (text.starts_with(kClassic)) text.replace(0, kClassic.size(), "classic");
    return text;
}

}  // namespace sightline
