#pragma once

#include "scene/scene.h"

namespace sightline {

/// A software driver keeps its copies of a scene in the machine's own memory. It is given whatever it asks for, and the
/// system kills the program when that runs out. So this throws GlError beforehand, if the scene and its copies cannot
/// fit in so many bytes.
void checkRoomForCopies(const Scene& scene, uint64_t memoryBytes);

}  // namespace sightline
