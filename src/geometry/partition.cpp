#include "geometry/partition.h"

#include <algorithm>
#include <array>

namespace sightline {
namespace {

constexpr int kBins = 16;

/// More boxes than this are judged by an even sample, which finds nearly as good a cut.
constexpr size_t kSamples = 256;

vec4 keysOf(const Aabb& box) {
    return {box.centre(), maxComponent(box.size())};
}

struct Bin {
    Aabb box;
    float count = 0;

    void add(const Bin& other) {
        box.add(other.box);
        count += other.count;
    }
    float cost(float overhead) const { return exposure(box) * (count + overhead); }
};

}  // namespace

Aabb boundsOf(std::span<const Boxed> boxes) {
    Aabb bounds;
    for (const Boxed& boxed : boxes) bounds.add(boxed.box);
    return bounds;
}

Cut findCut(std::span<const Boxed> boxes, float overhead) {
    const size_t stride = (boxes.size() + kSamples - 1) / kSamples;
    vec4 low = keysOf(boxes[0].box);
    vec4 high = low;
    for (size_t i = 0; i < boxes.size(); i += stride) {
        low = glm::min(low, keysOf(boxes[i].box));
        high = glm::max(high, keysOf(boxes[i].box));
    }

    const vec4 width = glm::max((high - low) / float{kBins}, vec4(1e-30f));
    std::array<std::array<Bin, kBins>, 4> bins;
    Bin whole;
    for (size_t i = 0; i < boxes.size(); i += stride) {
        const Bin sample{boxes[i].box, static_cast<float>(stride)};
        const glm::ivec4 place(glm::min(vec4(kBins - 1), (keysOf(sample.box) - low) / width));
        for (int key = 0; key < 4; ++key) bins[key][place[key]].add(sample);
        whole.add(sample);
    }

    Cut best;
    float bestCost = std::numeric_limits<float>::infinity();
    for (int key = 0; key < 4; ++key) {
        std::array<Bin, kBins> above = bins[key];
        for (int bin = kBins - 2; bin > 0; --bin) above[bin].add(above[bin + 1]);
        Bin below;
        for (int bin = 1; bin < kBins; ++bin) {
            below.add(bins[key][bin - 1]);
            const float cost = below.cost(overhead) + above[bin].cost(overhead);
            if (below.count == 0 || above[bin].count == 0 || cost >= bestCost) continue;
            bestCost = cost;
            best = {key, low[key] + width[key] * static_cast<float>(bin), cost / whole.cost(overhead)};
        }
    }
    return best;
}

size_t applyCut(std::span<Boxed> boxes, const Cut& cut) {
    if (cut.key >= 0) {
        const auto middle = std::partition(boxes.begin(), boxes.end(),
                                           [&](const Boxed& b) { return keysOf(b.box)[cut.key] < cut.threshold; });
        if (middle != boxes.begin() && middle != boxes.end()) return middle - boxes.begin();
    }
    return boxes.size() / 2;
}

}  // namespace sightline
