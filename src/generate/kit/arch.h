#pragma once

#include <vector>

#include "generate/kit/mesh_builder.h"

namespace sightline::generate {

/// The outline of a door or a window in its wall's plane: upright sides under two arcs. It is convex.
struct Arch {
    float centre = 0;
    float width = 1;
    float sill = 0;
    float spring = 1;  ///< The height at which the arcs begin.
    float rise = 0;    ///< Of the apex over the spring: 0 is flat, half the width is round, and more is pointed.

    float left() const { return centre - width / 2; }
    float right() const { return centre + width / 2; }
    float apex() const { return spring + rise; }

    /// The head from right to left at depth `z`, with `steps` segments to each arc.
    std::vector<vec3> head(float z, int steps = 6) const {
        if (rise == 0) return {{right(), spring, z}, {left(), spring, z}};
        const float radius = (rise * rise + width * width / 4) / width;
        const float sweep = std::atan2(rise, radius - width / 2);
        std::vector<vec3> points(2 * steps + 1, vec3(centre, apex(), z));
        for (int i = 0; i < steps; ++i) {
            const vec2 arc = radius * heading(sweep * share(i, steps));
            points[i] = {right() - (radius - arc.x), spring + arc.y, z};
            points[2 * steps - i] = {left() + (radius - arc.x), spring + arc.y, z};
        }
        return points;
    }

    /// From the sill's right end over the head to its left end: anticlockwise from +z.
    std::vector<vec3> outline(float z, int steps = 6) const {
        std::vector<vec3> points = head(z, steps);
        points.insert(points.begin(), {right(), sill, z});
        points.emplace_back(left(), sill, z);
        return points;
    }
};

}  // namespace sightline::generate
