// Comparing, marking and shrinking pictures, for the reports.
#pragma once

#include <vector>

#include "measure/report.h"
#include "measure/wrong_pixels.h"

namespace sightline {

/// Follows the colour error of one pipeline from frame to frame.
class ColourErrorMeter {
public:
    void add(const Image& reference, const Image& picture);
    const ColourError& error() const { return error_; }

private:
    ColourError error_;
    std::vector<int16_t> lastDifference_;
};

/// The reference in grey, with wrong pixels in red and cracks in yellow. A faint halo makes a lone pixel easy to find.
Image markErrors(const Image& reference, const PixelErrors& errors);

/// At most 480 pixels a side, by a box filter.
Image thumbnailOf(const Image& image);

/// A few frames from along the plan's path.
std::vector<Thumbnail> takeThumbnails(LoadedScene& loaded, const Plan& plan);

}  // namespace sightline
