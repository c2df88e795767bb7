// Clusters are formed in two steps. The surface-area heuristic cuts the triangles into small neighbourhoods. Each is
// then divided by normal, so that whole clusters face away, or else by place, so that their boxes are small.
#include "scene/clustering.h"

#include <tbb/parallel_invoke.h>

#include <algorithm>

#include "geometry/partition.h"
#include "scene/patch_merging.h"

namespace sightline {
namespace {

/// Architecture faces about six ways, and a cut leaves less than this, so a neighbourhood makes about six full
/// clusters.
constexpr size_t kNeighbourhood = 8 * kMaxClusterTriangles;

/// Cutting an even spread in two leaves over half its cost. Far less means that something lies apart, or is much
/// larger than the rest, and would spoil their box.
constexpr float kOutlierRatio = 0.25f;

constexpr size_t kParallelTriangles = 20000;

/// Of clusters that take some triangles in turn. Whatever returns them has put the triangles in that order.
using Sizes = std::vector<uint32_t>;

/// Some triangles, and the cheapest way to cut them in two.
struct Part {
    std::span<Boxed> triangles;
    Cut cut;
};

Part partOf(std::span<Boxed> triangles) {
    return {triangles, triangles.size() > 1 ? findCut(triangles, kCutOverhead) : Cut{}};
}

/// Cuts a part into parts of at most `most` triangles, and has `cluster(part)` form the clusters of each.
template <typename Clusterer>
Sizes divide(const Part& whole, size_t most, const Progress& progress, const Clusterer& cluster) {
    progress.check();
    const std::span<Boxed> triangles = whole.triangles;
    if (triangles.size() <= most && !(whole.cut.costRatio < kOutlierRatio)) return cluster(whole);

    const size_t middle = applyCut(triangles, whole.cut);
    Sizes sizes;
    Sizes rest;
    const auto first = [&] { sizes = divide(partOf(triangles.first(middle)), most, progress, cluster); };
    const auto second = [&] { rest = divide(partOf(triangles.subspan(middle)), most, progress, cluster); };
    if (triangles.size() > kParallelTriangles) {
        tbb::parallel_invoke(first, second);
    } else {
        first();
        second();
    }
    sizes.insert(sizes.end(), rest.begin(), rest.end());
    return sizes;
}

Sizes clusterByPlace(const Part& whole, const Progress& progress) {
    return divide(whole, kMaxClusterTriangles, progress,
                  [](const Part& part) { return Sizes{static_cast<uint32_t>(part.triangles.size())}; });
}

/// Takes the way that costs less. Walls and windows go by normal. Pipes and columns go by place: a cluster by normal
/// would hold one side of each of many, and neither face away often nor ever be hidden.
Sizes clusterEitherWay(const Neighbourhood& neighbourhood, const Part& part, const Progress& progress) {
    const std::span<Boxed> triangles = part.triangles;
    std::vector<Boxed> byNormal(triangles.size());
    for (uint32_t i = 0; i < triangles.size(); ++i) byNormal[i] = {triangles[i].box, i};
    std::vector<Boxed> byPlace = byNormal;
    const Sizes normalSizes = clusterByNormal(neighbourhood, byNormal);
    Sizes placeSizes = clusterByPlace({byPlace, part.cut}, progress);
    if (normalSizes.size() == 1 && placeSizes.size() == 1) return placeSizes;
    const bool placeWins = neighbourhood.costOf(byPlace, placeSizes) < neighbourhood.costOf(byNormal, normalSizes);

    std::vector<Boxed>& chosen = placeWins ? byPlace : byNormal;
    for (Boxed& triangle : chosen) triangle.id = triangles[triangle.id].id;
    std::ranges::copy(chosen, triangles.begin());
    return placeWins ? placeSizes : normalSizes;
}

}  // namespace

Clustering formClusters(const Soup& soup, std::span<Boxed> triangles, const std::vector<Surface>& surfaces,
                        float clusterCost, const Progress& progress) {
    const auto surfaceOf = [&](const Boxed& triangle) { return soup.triangles[triangle.id].surface; };
    if (!std::ranges::is_sorted(triangles, {}, surfaceOf)) std::ranges::stable_sort(triangles, {}, surfaceOf);

    const auto clusterOneNeighbourhood = [&](const Part& part) {
        return clusterEitherWay(Neighbourhood(soup, part.triangles, clusterCost), part, progress);
    };
    Clustering result;
    uint32_t end = 0;
    for (auto first = triangles.begin(); first != triangles.end();) {
        const uint32_t surface = surfaceOf(*first);
        const auto last = std::ranges::upper_bound(first, triangles.end(), surface, {}, surfaceOf);
        const Part whole = partOf({first, last});
        const Sizes sizes = surfaces[surface].twoSided
                                ? clusterByPlace(whole, progress)
                                : divide(whole, kNeighbourhood, progress, clusterOneNeighbourhood);
        for (const uint32_t size : sizes) result.ends.push_back(end += size);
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
