#pragma once

#include <vector>

#include "measure/frame_capture.h"

namespace sightline {

/// Whole clusters of the scene, among them all that come within a pixel of one of `pixels` and are not behind what the
/// capture shows there. Drawing just these gives those pixels what drawing everything does, at a fraction of the cost.
std::vector<Draw> drawsAtPixels(std::vector<ivec2> pixels, const FrameCapture& capture, LoadedScene& loaded,
                                const View& view);

}  // namespace sightline
