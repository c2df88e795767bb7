// The promise of an exact pipeline, checked pixel by pixel.
#pragma once

#include <vector>

#include "measure/frame_capture.h"

namespace sightline {

/// The pixels that differ from the reference's in depth, in their blended fragments or in colour, from the bottom
/// left. The one excuse is for colour, where faces tie in depth (depth_ties.h).
std::vector<ivec2> differingPixels(const FrameCapture& reference, const FrameCapture& picture, LoadedScene& loaded,
                                   const View& view);

struct PixelErrors {
    std::vector<ivec2> wrong;  ///< From the bottom left.
    std::vector<ivec2> cracks;
};

/// Sorts the differing pixels of the pipeline's last frame into cracks (cracks.h) and wrong pixels.
PixelErrors findWrongPixels(const FrameCapture& reference, const FrameCapture& picture, Pipeline& pipeline,
                            const View& view);

}  // namespace sightline
