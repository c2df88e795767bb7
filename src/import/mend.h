#pragma once

#include <string>

#include "import/draft.h"

namespace sightline {

/// Makes what any reader delivered keep the promises of a Model. It drops faces and instances whose coordinates are
/// not finite, with a warning, and empty or unused meshes; it moves far-off meshes near their own origin. Degenerate
/// faces stay. Throws BadModel for an index that is out of range, or too many triangles.
void mendDraft(Draft& draft, const std::string& file, Reading& reading);

/// The distance between neighbouring floats where most of the model lies, in the file's units: how far its stored
/// coordinates may be off. Call it before mendDraft() moves the meshes.
double floatStep(const Draft& draft);

}  // namespace sightline
