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

}  // namespace sightline
