// A wide BVH (Wald, Benthin and Boulos 2008): a cell's most exposed part is cut in two until there are eight.
#include <tbb/parallel_for.h>

#include <algorithm>

#include "geometry/build_node.h"

namespace sightline {
namespace {

constexpr size_t kWidth = 8;

/// Cutting a part this small would only add a level with next to nothing in it.
constexpr size_t kSmallPart = 4;

}  // namespace

BuildNode buildBvh(std::span<Boxed> members, const StopRule& isSmall, int depth) {
    if (members.size() <= kWidth || isSmall(members, depth)) return {{members.begin(), members.end()}};

    struct Part {
        std::span<Boxed> members;
        float priority;
    };
    const auto partOf = [](std::span<Boxed> some) {
        return Part{some, some.size() <= kSmallPart ? -1 : exposure(boundsOf(some)) * static_cast<float>(some.size())};
    };
    std::vector<Part> parts = {partOf(members)};
    while (parts.size() < kWidth) {
        Part& next = *std::ranges::max_element(parts, {}, &Part::priority);
        if (next.priority < 0) break;
        const std::span<Boxed> whole = next.members;
        const size_t middle = applyCut(whole, findCut(whole, 0));
        next = partOf(whole.first(middle));
        parts.push_back(partOf(whole.subspan(middle)));
    }

    BuildNode cell{{}, std::vector<BuildNode>(parts.size())};
    tbb::parallel_for(size_t{0}, parts.size(),
                      [&](size_t i) { cell.children[i] = buildBvh(parts[i].members, isSmall, depth + 1); });
    return cell;
}

}  // namespace sightline
