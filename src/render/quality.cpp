#include "render/quality.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "base/error.h"
#include "base/suggest.h"

namespace sightline {
namespace {

size_t placeAmong(std::string_view name, const std::vector<std::string>& names, std::string_view kind) {
    const auto found = std::ranges::find(names, name);
    if (found != names.end()) return found - names.begin();
    throw UsageError(fmt::format("There is no {} \"{}\".{} There are: {}.", kind, name, didYouMean(name, names),
                                 fmt::join(names, ", ")));
}

}  // namespace

SunPosition SunPosition::of(const dvec3& toSun) {
    const double azimuth = glm::degrees(std::atan2(toSun.x, -toSun.z));
    return {azimuth < 0 ? azimuth + 360 : azimuth, glm::degrees(std::atan2(toSun.y, std::hypot(toSun.x, toSun.z)))};
}

dvec3 SunPosition::direction() const {
    const double around = glm::radians(azimuth);
    const double above = glm::radians(elevation);
    return {std::sin(around) * std::cos(above), std::sin(above), -std::cos(around) * std::cos(above)};
}

Quality Quality::of(Level level) {
    Quality quality{level};
    quality.set(Effect::Ground, level != Level::Fast);
    return quality;
}

Quality Quality::within(const Lighting& lighting) const {
    Quality result = *this;
    for (size_t effect = 0; effect < kEffects.size(); ++effect) {
        if (isBaked(static_cast<Effect>(effect), lighting.baked)) result.switchedOff[effect] = true;
    }
    return result;
}

bool isBaked(Effect effect, Baked baked) {
    if (effect == Effect::Shadows) return baked == Baked::OcclusionAndShadows;
    return baked != Baked::Nothing &&
           (effect == Effect::Occlusion || effect == Effect::Edges || effect == Effect::SkyLight);
}

Quality parseQuality(std::string_view text) {
    std::vector<std::string> effects;
    effects.reserve(kEffects.size());
    for (const EffectRow& row : kEffects) effects.emplace_back(row.name);

    size_t end = text.find(',');
    Quality quality = Quality::of(static_cast<Quality::Level>(
        placeAmong(text.substr(0, end), {Quality::kLevelNames.begin(), Quality::kLevelNames.end()}, "quality")));
    while (end != std::string_view::npos) {
        text.remove_prefix(end + 1);
        end = text.find(',');
        const std::string_view item = text.substr(0, end);
        const size_t equals = std::min(item.size(), item.find('='));
        const size_t effect = placeAmong(item.substr(0, equals), effects, "effect");
        if (item.substr(equals) != "=on" && item.substr(equals) != "=off")
            throw UsageError(fmt::format("An effect is written EFFECT=on or EFFECT=off, not \"{}\".", item));
        quality.set(static_cast<Effect>(effect), item.ends_with("=on"));
    }
    return quality;
}

std::string formatQuality(const Quality& quality) {
    std::string text(Quality::kLevelNames[static_cast<size_t>(quality.level)]);
    const Quality usual = Quality::of(quality.level);
    for (size_t effect = 0; effect < kEffects.size(); ++effect) {
        if (quality.switchedOff[effect] == usual.switchedOff[effect]) continue;
        text += fmt::format(",{}={}", kEffects[effect].name, quality.switchedOff[effect] ? "off" : "on");
    }
    return text;
}

}  // namespace sightline
