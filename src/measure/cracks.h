// A crack is a pixel that the driver leaks at a T-junction of a watertight wall, because it snaps the vertices of the
// two sides differently, and that a technique which goes by walls rightly leaves closed.
#pragma once

#include <vector>

#include "measure/frame_capture.h"

namespace sightline {

/// Whether, in exact arithmetic, opaque faces in front of what the reference shows cover the pixel's sample and all
/// around it. That holds neither at an outline nor in a slit that snapping could not have made.
bool behindWatertightWall(const ivec2& pixel, const FrameCapture& reference, LoadedScene& loaded, const View& view);

/// Moves the cracks out of `pixels`, which differ between the reference and the pipeline's last frame. A crack is
/// behind a watertight wall, and the pipeline's techniques that go by walls, run with no other, remove there what it
/// did.
std::vector<ivec2> takeCracks(std::vector<ivec2>& pixels, const FrameCapture& reference, const FrameCapture& picture,
                              Pipeline& pipeline, const View& view);

}  // namespace sightline
