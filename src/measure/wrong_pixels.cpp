#include "measure/wrong_pixels.h"

#include <cstring>

#include "measure/cracks.h"
#include "measure/depth_ties.h"

namespace sightline {
namespace {

template <typename T>
bool sameBytes(const std::vector<T>& a, const std::vector<T>& b) {
    return a.size() == b.size() && (a.empty() || std::memcmp(a.data(), b.data(), a.size() * sizeof(T)) == 0);
}

}  // namespace

std::vector<ivec2> differingPixels(const FrameCapture& reference, const FrameCapture& picture, LoadedScene& loaded,
                                   const View& view) {
    if (sameBytes(reference.depth, picture.depth) && sameBytes(reference.blended, picture.blended) &&
        sameBytes(reference.colour.pixels, picture.colour.pixels)) {
        return {};
    }
    std::vector<ivec2> inGeometry;
    std::vector<ivec2> inColour;
    for (ivec2 pixel(0); pixel.y < view.size.y; ++pixel.y) {
        for (pixel.x = 0; pixel.x < view.size.x; ++pixel.x) {
            if (!picture.sameGeometryAt(pixel, reference)) {
                inGeometry.push_back(pixel);
            } else if (picture.colourAt(pixel) != reference.colourAt(pixel)) {
                inColour.push_back(pixel);
            }
        }
    }
    excuseDepthTies(inColour, picture, loaded, view);
    inGeometry.insert(inGeometry.end(), inColour.begin(), inColour.end());
    return inGeometry;
}

PixelErrors findWrongPixels(const FrameCapture& reference, const FrameCapture& picture, Pipeline& pipeline,
                            const View& view) {
    PixelErrors errors{differingPixels(reference, picture, pipeline.loaded(), view)};
    errors.cracks = takeCracks(errors.wrong, reference, picture, pipeline, view);
    return errors;
}

}  // namespace sightline
