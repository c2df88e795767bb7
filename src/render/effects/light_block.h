#pragma once

#include "render/effects/shadow_maps.h"
#include "render/quality.h"

namespace sightline {

/// As in shaders/light.glsl.
struct LightBlock {
    /// Without the cascades.
    LightBlock(const Scene& scene, const View& view, const Quality& quality);

    mat4 relativeFromPixel;
    vec4 sun{0};
    vec4 sky{0};
    vec4 ground{0};
    vec4 fill{0};
    CascadesBlock kept;
    CascadesBlock sampled;
};

}  // namespace sightline
