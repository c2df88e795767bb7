// Where faces tie in depth, the order of drawing decides which one shows, and pipelines draw in different orders.
#pragma once

#include <vector>

#include "measure/frame_capture.h"

namespace sightline {

/// Takes out of `pixels` those where two or more faces tie for the nearest depth, and where the picture has exactly the
/// colour that the whole scene gives if one of them wins. So a tie excuses neither a shading fault nor lost glass.
void excuseDepthTies(std::vector<ivec2>& pixels, const FrameCapture& picture, LoadedScene& loaded, const View& view);

/// Those of `pixels` where two or more faces tie for the nearest depth.
std::vector<ivec2> tiesAmong(std::vector<ivec2> pixels, const FrameCapture& picture, LoadedScene& loaded,
                             const View& view);

}  // namespace sightline
