#pragma once

#include "scene/scene.h"

namespace sightline {

/// How much more light a scene needs than one of pale surfaces, from 1 up. Many building models are all mid-grey, and
/// their rooms would be murky. It is one number for the scene, so the picture never pumps.
float exposureOf(const Scene& scene);

}  // namespace sightline
