#include "render/effects/light_block.h"

namespace sightline {
namespace {

/// Linear colours up to this are shown as they are.
constexpr float kToneMappingKnee = 0.62f;

vec3 paler(const vec3& colour, float share) {
    return glm::mix(colour, vec3(glm::dot(colour, vec3(0.3f, 0.55f, 0.15f))), share);
}

}  // namespace

LightBlock::LightBlock(const Scene& scene, const View& view, const Quality& quality, float exposure)
    : relativeFromPixel(relativeFromPixelOf(view)) {
    const Lighting& lighting = scene.lighting;
    sun = vec4(lighting.sun, quality.has(Effect::ToneMapping) ? kToneMappingKnee : 1e9f);
    sky = vec4(lighting.sky, 0);
    ground = vec4(lighting.ground, 0);
    if (lighting.baked != Baked::Nothing) return;

    // With shadows a room has only ambient light. So that is brighter and whiter, as if it had bounced, and it varies
    // with the way that a wall faces.
    sun = vec4(1.1f * exposure * lighting.sun, sun.w);
    sky = vec4(1.35f * exposure * paler(lighting.sky, 0.7f), 0.3f);
    ground = vec4(2.15f * exposure * paler(lighting.ground, 0.2f), 0);
    const vec3 up = scene.vertical();
    const vec3 sunward = normalizeOrZero(view.toSun - up * glm::dot(view.toSun, up));
    fill = vec4(0.14f * sunward + 0.12f * glm::cross(up, sunward), std::pow(exposure, -1 / 2.2f));
}

}  // namespace sightline
