#pragma once

#include <vector>

#include "techniques/backface/backface.h"

namespace sightline {

/// Removes a node of the chunks when the eye is in the cone from which all its faces look away.
class BackfaceConesFilter : public BackfaceFilter {
public:
    explicit BackfaceConesFilter(const Hierarchy& hierarchy);

    void update() final;
    void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts, Counts& counts) const override;

    struct Cone {
        vec3 apex{0};  ///< On or behind the plane of every face.
        vec3 axis{0};
        float cosine = 0;  ///< Of the widest angle between the axis and a normal.
        float sine = 1;
        float leastInradius = 0;  ///< 0 if the node has no cone.
        bool anyOneSided = true;
        bool anyTwoSided = true;
    };

private:
    PerChunk<std::vector<Cone>> cones_;  ///< One for each node of the chunks.
};

}  // namespace sightline
