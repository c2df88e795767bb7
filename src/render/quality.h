// The text of --quality: how much work goes into the shaded view, and a switch for each effect.
#pragma once

#include <array>
#include <bitset>
#include <optional>
#include <string>
#include <string_view>

#include "scene/model.h"

namespace sightline {

enum class Effect : uint8_t { Shadows, Occlusion, Edges, Materials, ToneMapping, Antialiasing, SkyLight, Ground };

struct EffectRow {
    std::string_view name;
    std::string_view title;
    std::string_view help;
};

/// In the order of Effect.
inline constexpr auto kEffects = std::to_array<EffectRow>(
    {{"shadows", "Sun shadows", "From shadow maps, which are culled from the sun's side. They are soft in a still."},
     {"occlusion", "Ambient occlusion", "Darkens corners, and the places where things meet."},
     {"edges", "Edges", "Thin lines along the creases and outlines of untextured surfaces."},
     {"materials", "Materials", "Gloss and metal, with normal and occlusion textures. Off, all is matte."},
     {"tone-mapping", "Tone mapping", "A dark model gets more light, and bright colours approach white gently."},
     {"anti-aliasing", "Anti-aliasing", "Smooths stepped edges: by a filter, or in a still by shifted passes."},
     {"sky-light", "Sky light", "In a still, what sees more of the sky is brighter."},
     {"ground", "Ground", "A level ground wherever the model shows none. It hides nothing."}});

/// In degrees. The azimuth runs clockwise from north, which is -Z with Y up and +Y with Z up.
struct SunPosition {
    double azimuth = 0;
    double elevation = 0;

    bool operator==(const SunPosition&) const = default;

    // These two directions have Y up.
    static SunPosition of(const dvec3& toSun);
    dvec3 direction() const;
};

struct Quality {
    /// Auto is for the window, which chooses by the machine's speed. Elsewhere it is Fast.
    enum class Level : uint8_t { Auto, Fast, Good, Best };
    static constexpr std::array<std::string_view, 4> kLevelNames = {"auto", "fast", "good", "best"};

    /// With all that the level has by default.
    static Quality of(Level level);

    Level level = Level::Fast;
    std::bitset<kEffects.size()> switchedOff = 1U << static_cast<size_t>(Effect::Ground);
    std::optional<SunPosition> sun;  ///< In place of the scene's own.

    bool operator==(const Quality&) const = default;

    bool perPixel() const { return level >= Level::Good; }
    bool has(Effect effect) const { return !switchedOff[static_cast<size_t>(effect)]; }
    void set(Effect effect, bool on) { switchedOff[static_cast<size_t>(effect)] = !on; }

    Quality at(Level other) const { return {other, switchedOff, sun}; }

    /// Without the effects that would darken a scene's baked light again.
    Quality within(const Lighting& lighting) const;
};

/// Whether a scene has an effect in its colours already.
bool isBaked(Effect effect, Baked baked);

/// A level, then any EFFECT=on|off, with commas between. Throws UsageError.
Quality parseQuality(std::string_view text);

/// The shortest text that parses back to the same, but for the sun.
std::string formatQuality(const Quality& quality);

}  // namespace sightline
