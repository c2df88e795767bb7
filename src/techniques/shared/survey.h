// A quick look at a scene, from a few hundred of its triangles.
#pragma once

#include "scene/scene.h"

namespace sightline {

struct SceneScale {
    /// One metre in world units; less in a scene too small to be a building, whose units are probably wrong.
    double metre = 1;

    /// A few steps of a float at the scene's coordinates. What is closer than this counts as touching, and it is the
    /// only gap that is ever taken as closed.
    double tolerance = 0;
};

SceneScale measureScale(const Scene& scene);

/// The share of the triangles that have a roof over them and around them. It takes a few milliseconds.
double indoorShare(const Scene& scene);

}  // namespace sightline
