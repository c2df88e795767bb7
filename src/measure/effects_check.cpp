#include "measure/effects_check.h"

#include <algorithm>

#include "measure/cracks.h"
#include "measure/depth_ties.h"

namespace sightline {
namespace {

class PixelSet {
public:
    explicit PixelSet(const ivec2& size) : size_(size), members_(size_t{1} * size.x * size.y) {}

    /// With all that are at most `reach` from them along each axis.
    void add(const std::vector<ivec2>& pixels, int reach = 0) {
        for (const ivec2& pixel : pixels) {
            const ivec2 low = glm::max(pixel - reach, 0);
            const ivec2 high = glm::min(pixel + reach, size_ - 1);
            for (int y = low.y; y <= high.y; ++y) std::fill_n(&members_[indexOf({low.x, y})], high.x - low.x + 1, 1);
        }
    }

    bool has(const ivec2& pixel) const { return members_[indexOf(pixel)] != 0; }

    std::vector<ivec2> pixels() const {
        return pixelsWhere(size_, [&](const ivec2& pixel) { return has(pixel); });
    }

private:
    size_t indexOf(const ivec2& pixel) const { return size_t{1} * pixel.y * size_.x + pixel.x; }

    ivec2 size_;
    std::vector<uint8_t> members_;
};

void dropWithinReach(std::vector<ivec2>& pixels, const std::vector<ivec2>& causes, int reach, const ivec2& size) {
    if (causes.empty() || pixels.empty()) return;
    PixelSet reached(size);
    reached.add(causes, reach);
    std::erase_if(pixels, [&](const ivec2& pixel) { return reached.has(pixel); });
}

}  // namespace

void EffectsCheck::takeReference(Runner& none, const View& view, gl::Target& target) {
    passes_.clear();
    passes_.push_back({view, none.capture(target)});
    none.refine(target, [&](const View& shifted, const gl::Target& pass) {
        passes_.push_back({shifted, captureFrame(*none.pipeline(), shifted, pass, Look::Shaded)});
    });
    finished_ = target.readImage();
}

PixelErrors EffectsCheck::check(Runner& runner, const View& view, gl::Target& target) {
    PixelSet wrong(view.size);
    PixelSet cracks(view.size);
    const auto checkPass = [&](const FrameCapture& picture, const Pass& reference) {
        std::vector<ivec2> differing = pixelsWhere(
            view.size, [&](const ivec2& pixel) { return !picture.sameGeometryAt(pixel, reference.capture); });
        if (Pipeline* pipeline = runner.pipeline())
            cracks.add(takeCracks(differing, reference.capture, picture, *pipeline, reference.view));
        wrong.add(differing);
    };
    checkPass(runner.capture(target), passes_.front());
    size_t next = 1;
    runner.refine(target, [&](const View& shifted, const gl::Target& pass) {
        checkPass(captureFrame(*runner.pipeline(), shifted, pass, Look::Shaded), passes_.at(next++));
    });

    const FrameCapture reference{.colour = finished_};
    const FrameCapture picture{.colour = target.readImage()};
    std::vector<ivec2> inColour = pixelsWhere(
        view.size, [&](const ivec2& pixel) { return picture.colourAt(pixel) != reference.colourAt(pixel); });
    dropWithinReach(inColour, cracks.pixels(), Effects::reachOfDepth(view.size), view.size);
    excuseTies(inColour);
    wrong.add(inColour);
    return {wrong.pixels(), cracks.pixels()};
}

void EffectsCheck::excuseTies(std::vector<ivec2>& pixels) const {
    for (const auto& [view, capture] : passes_) {
        if (pixels.empty()) return;
        PixelSet around(view.size);
        around.add(pixels, Effects::kReachOfMaterial);
        dropWithinReach(pixels, tiesAmong(around.pixels(), capture, loaded_, view), Effects::kReachOfMaterial,
                        view.size);
    }
}

}  // namespace sightline
