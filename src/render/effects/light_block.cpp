#include "render/effects/light_block.h"

namespace sightline {
namespace {

/// Linear colours up to this are shown as they are.
constexpr float kToneMappingKnee = 0.62f;

vec3 paler(const vec3& colour, float share) {
    return glm::mix(colour, vec3(glm::dot(colour, vec3(0.3f, 0.55f, 0.15f))), share);
}

}  // namespace

LightBlock::LightBlock(const Scene& scene, const View& view, const Quality& quality)
    : relativeFromPixel(relativeFromPixelOf(view)) {
    const Lighting& lighting = scene.lighting;
    sun = vec4(lighting.sun, quality.has(Effect::ToneMapping) ? kToneMappingKnee : 1e9f);
    sky = vec4(lighting.sky, 0);
    ground = vec4(lighting.ground, view.focal);
    fill.w = static_cast<float>(1 / scene.metresPerUnit);
    if (lighting.baked != Baked::Nothing) return;

    // With shadows a room has only ambient light. So that is brighter and whiter, as if it had bounced, and it varies
    // with the way that a wall faces.
    sun = vec4(1.2f * lighting.sun, sun.w);
    sky = vec4(1.4f * paler(lighting.sky, 0.55f), 0.3f);
    ground = vec4(1.9f * paler(lighting.ground, 0.2f), ground.w);
    const vec3 up = scene.vertical();
    const vec3 sunward = normalizeOrZero(view.toSun - up * glm::dot(view.toSun, up));
    fill = vec4(0.14f * sunward + 0.12f * glm::cross(up, sunward), fill.w);
}

}  // namespace sightline
