// A town, a traversal with one filter, and a way to find what that lost.
#pragma once

#include <map>

#include "culling/traversal.h"
#include "geometry/polygon.h"
#include "scene/build.h"
#include "spatial/indexed_scene.h"
#include "support/shapes.h"

namespace sightline::filter_test {

inline constexpr ivec2 kSize(320, 200);
using Corners = std::array<vec3, 3>;

inline const IndexedScene& town() {
    static const IndexedScene kTown(buildScene(test::randomTown(11, 6)));
    return kTown;
}

inline View viewOf(uint32_t seed) {
    return {town().scene, test::randomCamera(seed, 6), kSize};
}

inline Frame cull(const Hierarchy& hierarchy, Filter& filter, const View& view) {
    Frame frame;
    const std::array<ActiveFilter, 1> filters = {{{&filter}}};
    Traversal traversal(hierarchy);
    traversal.begin(view, {std::span(filters).first(filter.begin(view) ? 1 : 0)}, frame);
    traversal.emitEverything();
    frame.closeCounts(hierarchy.world);
    return frame;
}

/// How many of the triangles that the frame does not draw satisfy `needed(worldCorners, surface)`.
template <typename Predicate>
size_t countLost(const Scene& scene, const Frame& frame, const Predicate& needed) {
    std::map<std::pair<uint32_t, uint32_t>, TriangleMask> drawn;
    for (const Draw& draw : frame.draws) drawn[{draw.instance, draw.cluster}] = draw.triangles;
    size_t lost = 0;
    for (uint32_t instance = 0; instance < scene.instances.size(); ++instance) {
        const Chunk& chunk = scene.chunkOf(scene.instances[instance]);
        for (uint32_t index = 0; index < chunk.clusterCount(); ++index) {
            const Cluster& cluster = chunk.clusters[index];
            const TriangleMask mask = drawn[{instance, index}];
            for (uint32_t i = 0; i < cluster.triangleCount; ++i) {
                if (mask.has(i)) continue;
                lost += needed(chunk.worldCorners(scene.instances[instance], cluster.firstTriangle + i),
                               scene.surfaces[cluster.surface])
                            ? 1
                            : 0;
            }
        }
    }
    return lost;
}

/// The frustum from the camera's position, axes and angles alone, with no matrix.
struct GeometricFrustum {
    explicit GeometricFrustum(const View& view) {
        const Camera& camera = view.camera;
        const double high = std::tan(glm::radians(camera.fovDegrees) / 2);
        const double wide = high * view.size.x / view.size.y;
        const auto side = [&](const dvec3& inwards, double slope) {
            return Plane::through(view.eye, glm::normalize(inwards + camera.forward() * slope));
        };
        planes = {side(camera.right(), wide), side(-camera.right(), wide), side(camera.up(), high),
                  side(-camera.up(), high),
                  Plane::through(view.eye + camera.forward() * double{view.nearDistance}, camera.forward())};
    }

    bool operator()(const Corners& corners, const Surface& /*surface*/) const {
        const std::array<dvec3, 3> points = {corners[0], corners[1], corners[2]};
        if (std::ranges::any_of(planes, [&](const Plane& plane) { return distanceRange(points, plane).max < 0; }))
            return false;
        Polygon part(points.begin(), points.end());
        for (const Plane& plane : planes) part = clipped(part, plane);
        return !part.empty();
    }

    std::array<Plane, kFrustumPlanes> planes;
};

}  // namespace sightline::filter_test
