#include "app/window/quality_chooser.h"

namespace sightline {
namespace {

constexpr double kSlowestMovingMs = 1000.0 / 30;

/// The first frames compile shaders and draw the shadow maps, so one that is fast enough settles it.
constexpr int kTrialFrames = 6;
constexpr double kHopelessMs = 250;
constexpr double kSizeChange = 1.5;

}  // namespace

Quality::Level QualityChooser::level(const ivec2& size) {
    const double pixels = static_cast<double>(size.x) * size.y;
    if (pixels > pixels_ * kSizeChange || pixels * kSizeChange < pixels_) {
        choice_.reset();
        pixels_ = pixels;
        frames_ = 0;
    }
    return choice_.value_or(Quality::Level::Good);
}

void QualityChooser::observe(double frameMs) {
    if (choice_) return;
    ++frames_;
    if (frameMs <= kSlowestMovingMs) {
        choice_ = Quality::Level::Good;
    } else if (frames_ >= kTrialFrames || (frames_ > 1 && frameMs > kHopelessMs)) {
        choice_ = Quality::Level::Fast;
    }
}

}  // namespace sightline
