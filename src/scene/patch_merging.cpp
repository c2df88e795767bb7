// Patches of like normals, merged by the cost model of Johannsen and Carter 1998.
#include "scene/patch_merging.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "scene/clustering.h"

namespace sightline {
namespace {

/// A smaller patch is merged even at a loss.
constexpr size_t kLeastCluster = 32;

constexpr uint32_t kNormalClasses = 55;

struct Patch {
    std::span<const Boxed> seed;
    size_t next = kNone;  ///< The patches that it has absorbed follow it in a list.
    size_t count = 0;     ///< Of the triangles in all those; 0 once it is absorbed itself.
    Aabb box;
    Facing facing;
    float culledShare = 0;  ///< The paper's P.
};

/// One of 54 classes: a face of the cube, cut 3 by 3 so that no axis lies on a border. One more is for no normal.
int normalClass(const vec3& normal) {
    const int axis = largestAxis(glm::abs(normal));
    if (normal[axis] == 0) return kNormalClasses - 1;
    const auto third = [&](int other) {
        return std::min(2, static_cast<int>(1.5f + 1.5f * normal[other % 3] / std::abs(normal[axis])));
    };
    return (axis * 2 + (normal[axis] < 0 ? 1 : 0)) * 9 + third(axis + 1) * 3 + third(axis + 2);
}

class PatchMerger {
public:
    PatchMerger(const Neighbourhood& neighbourhood, std::span<const Boxed> triangles)
        : neighbourhood_(neighbourhood), sorted_(triangles.size()) {
        // A counting sort by class.
        std::vector<uint8_t> classes(triangles.size());
        std::array<uint32_t, kNormalClasses + 1> ends{};
        for (size_t i = 0; i < triangles.size(); ++i) {
            classes[i] = static_cast<uint8_t>(normalClass(neighbourhood.normalOf(triangles[i])));
            ++ends[classes[i] + 1];
        }
        std::partial_sum(ends.begin(), ends.end(), ends.begin());
        for (size_t i = 0; i < triangles.size(); ++i) sorted_[ends[classes[i]]++] = triangles[i];
        for (uint32_t kind = 0, start = 0; kind < kNormalClasses; start = ends[kind++]) {
            if (ends[kind] > start) seed(std::span(sorted_).subspan(start, ends[kind] - start));
        }
    }

    /// Writes the triangles cluster by cluster, and returns the clusters' sizes.
    std::vector<uint32_t> merge(std::span<Boxed> out) && {
        // The gain of each pair (a, b) with b < a, row by row.
        const auto placeOf = [](size_t a, size_t b) {
            return std::max(a, b) * (std::max(a, b) - 1) / 2 + std::min(a, b);
        };
        const size_t count = patches_.size();
        std::vector<float> gains;
        gains.reserve(placeOf(count, 0) + kGainLanes);
        for (size_t a = 0; a < count; ++a) {
            for (size_t b = 0; b < a; ++b) gains.push_back(gain(patches_[a], patches_[b]));
        }
        gains.resize(gains.size() + kGainLanes, kNever);
        for (size_t place = firstBest(gains); gains[place] != kNever; place = firstBest(gains)) {
            size_t gone = 1;
            while (placeOf(gone + 1, 0) <= place) ++gone;
            const size_t kept = place - placeOf(gone, 0);
            absorb(kept, gone);
            for (size_t other = 0; other < count; ++other) {
                if (other != gone) gains[placeOf(gone, other)] = kNever;
                if (other != kept) gains[placeOf(kept, other)] = gain(patches_[kept], patches_[other]);
            }
        }

        std::vector<uint32_t> sizes;
        auto next = out.begin();
        for (size_t first = 0; first < count; ++first) {
            if (patches_[first].count == 0) continue;
            sizes.push_back(static_cast<uint32_t>(patches_[first].count));
            for (size_t i = first; i != kNone; i = patches_[i].next)
                next = std::ranges::copy(patches_[i].seed, next).out;
        }
        return sizes;
    }

private:
    static constexpr float kNever = std::numeric_limits<float>::lowest();
    static constexpr size_t kGainLanes = 8;

    /// As std::max_element(), but laid out for SIMD. The last kGainLanes gains must be kNever.
    static size_t firstBest(const std::vector<float>& gains) {
        std::array<float, kGainLanes> best{};
        best.fill(kNever);
        for (size_t first = 0; first + kGainLanes <= gains.size(); first += kGainLanes) {
            for (size_t i = 0; i < kGainLanes; ++i) best[i] = gains[first + i] > best[i] ? gains[first + i] : best[i];
        }
        return static_cast<size_t>(std::ranges::find(gains, std::ranges::max(best)) - gains.begin());
    }

    void seed(std::span<Boxed> triangles) {
        if (triangles.size() > kMaxClusterTriangles) {
            const size_t middle = applyCut(triangles, findCut(triangles, kCutOverhead));
            seed(triangles.first(middle));
            seed(triangles.subspan(middle));
            return;
        }
        Patch patch{triangles, kNone, triangles.size(), boundsOf(triangles), neighbourhood_.facingOf(triangles)};
        patch.culledShare = neighbourhood_.culledShare(patch.facing);
        patches_.push_back(patch);
    }

    /// What merging saves, in triangles: P(A+B) (nA + nB) - (P(A) nA + P(B) nB - t/r).
    float gain(const Patch& a, const Patch& b) const {
        const size_t smaller = std::min(a.count, b.count);
        if (smaller == 0 || a.count + b.count > kMaxClusterTriangles) return kNever;
        Facing facing = a.facing;
        facing.add(b.facing);
        const float share = neighbourhood_.culledShare(facing);
        const float saved = (share - a.culledShare) * static_cast<float>(a.count) +
                            (share - b.culledShare) * static_cast<float>(b.count) + neighbourhood_.clusterCost();
        if (saved <= 0 && smaller >= kLeastCluster) return kNever;

        // Among merges that are about as good, the one with the smaller box comes first.
        Aabb box = a.box;
        box.add(b.box);
        return saved - std::min(1.0f, exposure(box) / exposure(neighbourhood_.bounds()));
    }

    void absorb(size_t keptIndex, size_t goneIndex) {
        size_t last = keptIndex;
        while (patches_[last].next != kNone) last = patches_[last].next;
        patches_[last].next = goneIndex;
        Patch& kept = patches_[keptIndex];
        Patch& gone = patches_[goneIndex];
        kept.count += std::exchange(gone.count, 0);
        kept.box.add(gone.box);
        kept.facing.add(gone.facing);
        kept.culledShare = neighbourhood_.culledShare(kept.facing);
    }

    const Neighbourhood& neighbourhood_;
    std::vector<Boxed> sorted_;
    std::vector<Patch> patches_;
};

}  // namespace

std::vector<uint32_t> clusterByNormal(const Neighbourhood& neighbourhood, std::span<Boxed> triangles) {
    return PatchMerger(neighbourhood, triangles).merge(triangles);
}

}  // namespace sightline
