#include "techniques/occlusion/raster/strip_layout.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "techniques/occlusion/raster/depth_buffer.h"

namespace sightline {
namespace {

constexpr double kExtraStripWeight = 0.4;

void normalise(std::vector<double>& shares) {
    const double total = std::reduce(shares.begin(), shares.end());
    for (double& share : shares) share /= total;
}

}  // namespace

StripLayout::StripLayout(size_t threads) : weights_(threads, 1) {
    if (threads > 1) weights_.push_back(kExtraStripWeight);
    shares_ = weights_;
    normalise(shares_);
}

void StripLayout::place(const ivec2& size) {
    constexpr int kSide = DepthBuffer::kTileSide;
    const int columns = (size.x + kSide - 1) / kSide;
    const int count = std::min(static_cast<int>(shares_.size()), columns);
    strips_.clear();
    double share = 0;
    for (int i = 0, left = 0; i < count; ++i) {
        share += shares_[i];
        const int wanted = i + 1 < count ? static_cast<int>(std::lround(share * columns)) : columns;
        const int right = std::clamp(wanted, left + 1, columns - count + i + 1);
        strips_.push_back({{left * kSide, 0}, {std::min(right * kSide, size.x) - 1, size.y - 1}});
        left = right;
    }
}

void StripLayout::learn(std::span<const double> milliseconds) {
    if (milliseconds.size() < shares_.size()) return;

    // A strip that took too long becomes narrower. The root damps the step: work is far from evenly spread within it.
    for (size_t i = 0; i < shares_.size(); ++i) {
        shares_[i] /= std::sqrt(std::sqrt((milliseconds[i] + 0.01) / weights_[i]));
    }
    normalise(shares_);
    for (double& share : shares_) share = std::max(share, 0.2 / static_cast<double>(shares_.size()));
    normalise(shares_);
}

}  // namespace sightline
