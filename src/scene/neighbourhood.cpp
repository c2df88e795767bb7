#include "scene/neighbourhood.h"

#include <cmath>

namespace sightline {
namespace {

/// Most views show all of a neighbourhood or none of it. So the chance of seeing a part of it falls only with this
/// power of the part's exposure. With more, towns start to lose their clusters by normal; with less, pipes keep theirs.
constexpr float kExposurePower = 0.09f;

}  // namespace

Neighbourhood::Neighbourhood(const Soup& soup, std::span<const Boxed> triangles, float clusterCost)
    : bounds_(boundsOf(triangles)), clusterCost_(clusterCost) {
    // A Fibonacci spiral of directions, from far enough to see the neighbourhood as a whole.
    static const std::array<vec3, kViewpoints> kDirections = [] {
        std::array<vec3, kViewpoints> directions{};
        for (int i = 0; i < kViewpoints; ++i) {
            const double y = 1 - (2.0 * i + 1) / kViewpoints;
            const double across = std::sqrt(1 - y * y);
            directions[i] = vec3(across * std::cos(2.399963 * i), y, across * std::sin(2.399963 * i));
        }
        return directions;
    }();
    for (int i = 0; i < kViewpoints; ++i) {
        const vec3 offset = kDirections[i] * (3 * glm::length(bounds_.size()));
        for (int axis = 0; axis < 3; ++axis) viewpoints_[axis][i] = offset[axis];
    }

    faces_.reserve(triangles.size());
    for (const Boxed& triangle : triangles) soup.prefetch(triangle.id);
    for (const Boxed& triangle : triangles) {
        const auto [a, b, c] = soup.corners(triangle.id);
        faces_.push_back({normalizeOrZero(glm::cross(b - a, c - a)), a});
    }
}

Facing Neighbourhood::facingOf(std::span<const Boxed> triangles) const {
    Facing facing{bounds_.centre()};
    for (const Boxed& triangle : triangles) facing.add(faces_[triangle.id].normal, faces_[triangle.id].point);
    return facing;
}

/// Facing::mostInFront() for every viewpoint, laid out so that the compiler can use SIMD.
float Neighbourhood::culledShare(const Facing& facing) const {
    const auto term = [&](int axis, int i) {
        const float low = facing.minNormal[axis] * viewpoints_[axis][i];
        const float high = facing.maxNormal[axis] * viewpoints_[axis][i];
        return low < high ? high : low;
    };
    int culled = 0;
    for (int i = 0; i < kViewpoints; ++i) culled += term(0, i) + term(1, i) + term(2, i) < facing.minOffset ? 1 : 0;
    return static_cast<float>(culled) / kViewpoints;
}

float Neighbourhood::costOf(std::span<const Boxed> triangles, std::span<const uint32_t> sizes) const {
    float cost = 0;
    for (const uint32_t size : sizes) {
        const std::span<const Boxed> cluster = triangles.first(size);
        const float chance = std::pow(exposure(boundsOf(cluster)) / exposure(bounds_), kExposurePower);
        cost += chance * (clusterCost_ + static_cast<float>(size) * (1 - culledShare(facingOf(cluster))));
        triangles = triangles.subspan(size);
    }
    return cost;
}

}  // namespace sightline
