#pragma once

#include <random>

#include "geometry/aabb.h"

namespace sightline::test {

/// Seeded values for property tests.
class Random {
public:
    explicit Random(uint32_t seed) : engine_(seed) {}

    float between(float low, float high) { return std::uniform_real_distribution(low, high)(engine_); }
    size_t below(size_t count) { return engine_() % count; }
    vec3 point(float reach) { return {between(-reach, reach), between(-reach, reach), between(-reach, reach)}; }
    vec3 direction() { return glm::normalize(point(1)); }

    Aabb box(float reach, float size) {
        const vec3 low = point(reach);
        return {low, low + glm::abs(point(size))};
    }

private:
    std::mt19937 engine_;
};

}  // namespace sightline::test
