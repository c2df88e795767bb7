#include "render/effects/cascades.h"

#include <algorithm>

namespace sightline {
namespace {

constexpr double kFirstReachMetres = 10;
constexpr double kCascadeRatio = 3;

/// A map is this much wider than its reach. The rest lets the eye move before it has to be drawn again.
constexpr double kWidthOverReach = 1.5;

/// At the rim, for the filter and the step along the normal.
constexpr int kSpareTexels = 4;

/// Half the extent of a box along each of the light's axes.
dvec3 halfExtentAlong(const dmat3& axes, const Aabb& box) {
    const dvec3 half = dvec3(box.size()) / 2.0;
    return {glm::dot(glm::abs(axes[0]), half), glm::dot(glm::abs(axes[1]), half), glm::dot(glm::abs(axes[2]), half)};
}

}  // namespace

CascadeLayout layOutCascades(const World& world, const View& view, const dvec3& toLight, int texels,
                             double mostTriangles) {
    const Scene& scene = world.scene();
    CascadeLayout layout{glm::mat3_cast(Camera::lookingAt(toLight, dvec3(0), scene.vertical()).rotation)};
    const dvec2 eye = view.eye * layout.axes;
    const dvec2 middle = dvec3(world.bounds().centre()) * layout.axes;
    const dvec2 all = halfExtentAlong(layout.axes, world.bounds());
    const dvec2 core = halfExtentAlong(layout.axes, scene.core);
    const double whole = std::max({all.x, all.y, double{scene.nearDistance}}) * texels / (texels - 4 * kSpareTexels);

    // From afar, nothing is near enough for the finest maps.
    double reach = kFirstReachMetres / scene.metresPerUnit;
    const double nearest = view.orthographic ? view.camera.orthographicHeight : world.bounds().distanceTo(view.eye);
    while (reach < nearest) reach *= kCascadeRatio;

    for (; layout.cascades.size() < kMostCascades; reach *= kCascadeRatio) {
        const double halfWidth = kWidthOverReach * reach;
        const dvec2 share = glm::min(halfWidth / core, 1.0);
        if (!layout.cascades.empty() && static_cast<double>(world.triangleCount()) * share.x * share.y > mostTriangles)
            break;
        if (whole <= 1.2 * halfWidth) {
            // It reaches as far as its own rim is empty, which is for ever.
            layout.cascades.push_back({middle, whole, 1e30});
            break;
        }
        const double texel = 2 * halfWidth / texels;
        const double step = texel * (std::floor(2 * (halfWidth - reach) / texel) - 2 * kSpareTexels);
        layout.cascades.push_back({glm::round(eye / step) * step, halfWidth, reach});
    }
    return layout;
}

View viewOfCascade(const World& world, const dmat3& axes, const Cascade& cascade, int texels,
                   const DriverPrecision& precision) {
    const Aabb& bounds = world.bounds();
    const double nearSide = glm::dot(dvec3(bounds.centre()), axes[2]) + 1.01 * halfExtentAlong(axes, bounds).z;
    const dvec3 eye = axes * dvec3(cascade.centre, nearSide + 2 * world.scene().nearDistance);
    const Camera camera{.position = world.scene().origin + eye,
                        .rotation = glm::quat_cast(axes),
                        .orthographicHeight = 2 * cascade.halfWidth};
    // A ceiling that faces only the room still keeps the sun out.
    return {world, camera, ivec2(texels), Faces::Two, precision};
}

}  // namespace sightline
