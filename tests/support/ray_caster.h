#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "geometry/math.h"

namespace sightline::test {

#define SKIP_WITHOUT_EMBREE() \
    if (!::sightline::test::RayCaster::available()) GTEST_SKIP() << "this build has no Embree"

/// Casts rays with Embree, and so shares no code with what it judges.
class RayCaster {
public:
    using Corners = std::vector<vec3>;  ///< Three for each triangle of a mesh.

    struct Placement {
        uint32_t mesh = 0;
        mat4 transform{1};
    };

    struct Hit {
        uint32_t placement = 0;
        uint32_t triangle = 0;
        float distance = 0;  ///< In lengths of the direction.
        vec3 normal{0};      ///< Of the triangle's front, in its mesh's space.
    };

    static bool available();

    RayCaster(const std::vector<Corners>& meshes, const std::vector<Placement>& placements);

    std::optional<Hit> cast(const vec3& origin, const vec3& direction, float from = 0) const;

private:
    std::shared_ptr<void> scene_;
};

}  // namespace sightline::test
