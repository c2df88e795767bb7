#include "techniques/occlusion/raster/strip_layout.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "techniques/occlusion/raster/depth_buffer.h"

namespace sightline {
namespace {

/// Culling for each thread, in milliseconds, above which a frame counts as heavy, and as dense. It goes back at two
/// thirds of that.
constexpr std::array<double, 2> kNextCutMs = {1.8, 12};

void normalise(std::vector<double>& shares) {
    const double total = std::reduce(shares.begin(), shares.end());
    for (double& share : shares) share /= total;
}

}  // namespace

StripLayout::StripLayout(size_t threads) : threads_(threads) {
    auto& [light, heavy, dense] = cuts_;
    light.weights.assign(threads, 1);
    light.weights.front() = 0.85;  // Its thread has the drawing to do as well.
    heavy.weights.assign(threads, 1);
    dense.weights.assign(threads > 1 ? 2 * threads : 1, 1);
    if (threads > 1) {
        for (Cut* cut : {&heavy, &dense}) cut->weights.insert(cut->weights.end(), {2.0 / 3, 1.0 / 3});
        dense.weights.insert(dense.weights.begin(), {1.0 / 3, 2.0 / 3});
    }
    for (Cut& cut : cuts_) {
        cut.shares = cut.weights;
        normalise(cut.shares);
    }
}

void StripLayout::place(const ivec2& size) {
    constexpr int kSide = DepthBuffer::kTileSide;
    const std::vector<double>& shares = cuts_[cut_].shares;
    const int columns = (size.x + kSide - 1) / kSide;
    const int count = std::min(static_cast<int>(shares.size()), columns);
    strips_.clear();
    double share = 0;
    for (int i = 0, left = 0; i < count; ++i) {
        share += shares[i];
        const int wanted = i + 1 < count ? static_cast<int>(std::lround(share * columns)) : columns;
        const int right = std::clamp(wanted, left + 1, columns - count + i + 1);
        strips_.push_back({{left * kSide, 0}, {std::min(right * kSide, size.x) - 1, size.y - 1}});
        left = right;
    }
}

void StripLayout::learn(std::span<const double> milliseconds) {
    Cut& cut = cuts_[cut_];
    if (milliseconds.size() < cut.shares.size()) return;

    // A strip that took too long becomes narrower. The root damps the step: work is far from evenly spread within it.
    for (size_t i = 0; i < cut.shares.size(); ++i) {
        cut.shares[i] /= std::sqrt(std::sqrt((milliseconds[i] + 0.01) / cut.weights[i]));
    }
    normalise(cut.shares);
    for (double& share : cut.shares) share = std::max(share, 0.2 / static_cast<double>(cut.shares.size()));
    normalise(cut.shares);

    const double eachMs = std::reduce(milliseconds.begin(), milliseconds.end()) / static_cast<double>(threads_);
    if (cut_ < kNextCutMs.size() && eachMs > kNextCutMs[cut_]) {
        ++cut_;
    } else if (cut_ > 0 && eachMs < kNextCutMs[cut_ - 1] * 2 / 3) {
        --cut_;
    }
}

}  // namespace sightline
