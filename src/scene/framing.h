// Where a scene is and how large, in ways that a few stray things cannot spoil.
#pragma once

#include <vector>

#include "scene/scene.h"

namespace sightline {

/// The file coordinates that become the world's origin: zero, unless the model lies far from there for its size.
/// `boxes` holds each mesh's.
dvec3 chooseOrigin(const Model& model, const std::vector<Aabb>& boxes);

/// Sets the bounds, the core the near distance and the haze, and an opening view if there is none.
void frameScene(Scene& scene);

/// An overview that fills a part of a picture, whose corners are given from -1 to 1. It is from the side on which the
/// usual sun shows shadows. A town may lose its outskirts.
Camera overviewWithin(const Scene& scene, const dvec2& low, const dvec2& high, double aspect, double fovDegrees);

}  // namespace sightline
