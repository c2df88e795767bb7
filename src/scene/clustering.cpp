// Clusters are formed in two steps. The surface-area heuristic cuts the triangles into small neighbourhoods. Within
// each, patches of like normals are then merged by the cost model of Johannsen and Carter 1998.
#include "scene/clustering.h"

#include <tbb/parallel_invoke.h>

#include <algorithm>

#include "geometry/facing.h"
#include "geometry/partition.h"

namespace sightline {
namespace {

/// Architecture faces about six ways, and a cut leaves less than this, so a neighbourhood makes about six full
/// clusters.
constexpr size_t kNeighbourhood = 8 * kMaxClusterTriangles;

/// A smaller patch is merged even at a loss.
constexpr size_t kLeastCluster = 32;

/// Cutting an even spread in two leaves over half its cost. Far less means that something lies apart, or is much
/// larger than the rest, and would spoil their box.
constexpr float kOutlierRatio = 0.25f;

constexpr size_t kParallelTriangles = 20000;
constexpr int kViewpoints = 32;

struct Patch {
    std::vector<Boxed> triangles;
    Aabb box;
    Facing facing;
    float culledShare = 0;  ///< The paper's P.
};

/// One of 54 classes: a face of the cube, cut 3 by 3 so that no axis lies on a border.
int normalClass(const vec3& normal) {
    const int axis = largestAxis(glm::abs(normal));
    if (normal[axis] == 0) return 54;
    const auto third = [&](int other) {
        return std::min(2, static_cast<int>(1.5f + 1.5f * normal[other % 3] / std::abs(normal[axis])));
    };
    return (axis * 2 + (normal[axis] < 0 ? 1 : 0)) * 9 + third(axis + 1) * 3 + third(axis + 2);
}

/// Forms the clusters of one neighbourhood of one-sided triangles.
class PatchMerger {
public:
    PatchMerger(const Soup& soup, std::span<const Boxed> triangles, float clusterCost)
        : soup_(soup), bounds_(boundsOf(triangles)), clusterCost_(clusterCost) {
        // A Fibonacci spiral of directions, from far enough to see the neighbourhood as a whole.
        static const std::array<vec3, kViewpoints> kDirections = [] {
            std::array<vec3, kViewpoints> directions{};
            for (int i = 0; i < kViewpoints; ++i) {
                const double y = 1 - (2.0 * i + 1) / kViewpoints;
                const double across = std::sqrt(1 - y * y);
                directions[i] = vec3(across * std::cos(2.399963 * i), y, across * std::sin(2.399963 * i));
            }
            return directions;
        }();
        for (int i = 0; i < kViewpoints; ++i) {
            const vec3 offset = kDirections[i] * (3 * glm::length(bounds_.size()));
            for (int axis = 0; axis < 3; ++axis) viewpoints_[axis][i] = offset[axis];
        }

        std::array<std::vector<Boxed>, 55> classes;
        for (const Boxed& triangle : triangles) classes[normalClass(normalOf(triangle))].push_back(triangle);
        for (std::vector<Boxed>& members : classes) {
            if (!members.empty()) seed(members);
        }
    }

    std::vector<Patch> merge() && {
        const size_t count = patches_.size();
        std::vector<float> gains(count * count);
        for (size_t a = 0; a < count; ++a) {
            for (size_t b = 0; b < count; ++b) gains[a * count + b] = b < a ? gain(patches_[a], patches_[b]) : kNever;
        }
        for (auto best = std::ranges::max_element(gains); *best != kNever; best = std::ranges::max_element(gains)) {
            const size_t gone = static_cast<size_t>(best - gains.begin()) / count;
            const size_t kept = static_cast<size_t>(best - gains.begin()) % count;
            absorb(patches_[kept], patches_[gone]);
            for (size_t other = 0; other < count; ++other) {
                gains[std::max(gone, other) * count + std::min(gone, other)] = kNever;
                if (other == kept) continue;
                gains[std::max(kept, other) * count + std::min(kept, other)] = gain(patches_[kept], patches_[other]);
            }
        }
        std::erase_if(patches_, [](const Patch& patch) { return patch.triangles.empty(); });
        return std::move(patches_);
    }

private:
    static constexpr float kNever = std::numeric_limits<float>::lowest();

    vec3 normalOf(const Boxed& triangle) const {
        const auto [a, b, c] = soup_.corners(triangle.id);
        return normalizeOrZero(glm::cross(b - a, c - a));
    }

    void seed(std::span<Boxed> triangles) {
        if (triangles.size() > kMaxClusterTriangles) {
            const size_t middle = applyCut(triangles, findCut(triangles, kCutOverhead));
            seed(triangles.first(middle));
            seed(triangles.subspan(middle));
            return;
        }
        Patch patch{{triangles.begin(), triangles.end()}, boundsOf(triangles), {bounds_.centre()}};
        for (const Boxed& triangle : triangles) patch.facing.add(normalOf(triangle), soup_.corners(triangle.id)[0]);
        patch.culledShare = culledShare(patch.facing);
        patches_.push_back(std::move(patch));
    }

    /// Facing::mostInFront() for every viewpoint, laid out so that the compiler can use SIMD.
    float culledShare(const Facing& facing) const {
        std::array<float, kViewpoints> sums{};
        for (int axis = 0; axis < 3; ++axis) {
            const float low = facing.minNormal[axis];
            const float high = facing.maxNormal[axis];
            for (int i = 0; i < kViewpoints; ++i) {
                sums[i] += std::max(low * viewpoints_[axis][i], high * viewpoints_[axis][i]);
            }
        }
        int culled = 0;
        for (const float sum : sums) culled += sum < facing.minOffset ? 1 : 0;
        return static_cast<float>(culled) / kViewpoints;
    }

    /// What merging saves, in triangles: P(A+B) (nA + nB) - (P(A) nA + P(B) nB - t/r).
    float gain(const Patch& a, const Patch& b) const {
        const size_t smaller = std::min(a.triangles.size(), b.triangles.size());
        if (smaller == 0 || a.triangles.size() + b.triangles.size() > kMaxClusterTriangles) return kNever;
        Facing facing = a.facing;
        facing.add(b.facing);
        const float share = culledShare(facing);
        const float saved = (share - a.culledShare) * static_cast<float>(a.triangles.size()) +
                            (share - b.culledShare) * static_cast<float>(b.triangles.size()) + clusterCost_;
        if (saved <= 0 && smaller >= kLeastCluster) return kNever;

        // Among merges that are about as good, the one with the smaller box comes first.
        Aabb box = a.box;
        box.add(b.box);
        return saved - std::min(1.0f, exposure(box) / exposure(bounds_));
    }

    void absorb(Patch& kept, Patch& gone) const {
        kept.triangles.insert(kept.triangles.end(), gone.triangles.begin(), gone.triangles.end());
        kept.box.add(gone.box);
        kept.facing.add(gone.facing);
        kept.culledShare = culledShare(kept.facing);
        gone.triangles.clear();
    }

    const Soup& soup_;
    Aabb bounds_;
    float clusterCost_;
    std::array<std::array<float, kViewpoints>, 3> viewpoints_{};  ///< From the centre: all x, all y, all z.
    std::vector<Patch> patches_;
};

/// Reorders the triangles into clusters, and returns the clusters' sizes.
std::vector<uint32_t> divide(const Soup& soup, std::span<Boxed> triangles, bool byNormal, float clusterCost,
                             const Progress& progress) {
    progress.check();
    const Cut cut = triangles.size() > 1 ? findCut(triangles, kCutOverhead) : Cut{};
    std::vector<uint32_t> sizes;
    if (triangles.size() > (byNormal ? kNeighbourhood : kMaxClusterTriangles) || cut.costRatio < kOutlierRatio) {
        const size_t middle = applyCut(triangles, cut);
        std::vector<uint32_t> rest;
        const auto first = [&] { sizes = divide(soup, triangles.first(middle), byNormal, clusterCost, progress); };
        const auto second = [&] { rest = divide(soup, triangles.subspan(middle), byNormal, clusterCost, progress); };
        if (triangles.size() > kParallelTriangles) {
            tbb::parallel_invoke(first, second);
        } else {
            first();
            second();
        }
        sizes.insert(sizes.end(), rest.begin(), rest.end());
    } else if (byNormal) {
        auto next = triangles.begin();
        for (const Patch& patch : PatchMerger(soup, triangles, clusterCost).merge()) {
            next = std::ranges::copy(patch.triangles, next).out;
            sizes.push_back(static_cast<uint32_t>(patch.triangles.size()));
        }
    } else {
        sizes.push_back(static_cast<uint32_t>(triangles.size()));
    }
    return sizes;
}

}  // namespace

Clustering formClusters(const Soup& soup, std::span<Boxed> triangles, const std::vector<Surface>& surfaces,
                        float clusterCost, const Progress& progress) {
    const auto surfaceOf = [&](const Boxed& triangle) { return soup.triangles[triangle.id].surface; };
    if (!std::ranges::is_sorted(triangles, {}, surfaceOf)) std::ranges::stable_sort(triangles, {}, surfaceOf);

    Clustering result;
    uint32_t end = 0;
    for (auto first = triangles.begin(); first != triangles.end();) {
        const uint32_t surface = surfaceOf(*first);
        const auto last = std::ranges::upper_bound(first, triangles.end(), surface, {}, surfaceOf);
        for (const uint32_t size : divide(soup, {first, last}, !surfaces[surface].twoSided, clusterCost, progress)) {
            result.ends.push_back(end += size);
        }
        first = last;
    }

    // Within a cluster the file's order comes back: it keeps the triangles that share vertices together.
    result.order.reserve(triangles.size());
    for (const Boxed& triangle : triangles) result.order.push_back(triangle.id);
    uint32_t start = 0;
    for (const uint32_t clusterEnd : result.ends) {
        std::sort(result.order.begin() + start, result.order.begin() + clusterEnd);
        start = clusterEnd;
    }
    return result;
}

}  // namespace sightline
