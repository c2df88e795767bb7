#include <tbb/parallel_for.h>

#include <algorithm>

#include "spatial/outline.h"

namespace sightline {

Outline outlineOctree(std::span<Boxed> members, const StopRule& isSmall, int depth) {
    if (members.size() <= 4 || isSmall(members, depth)) return {members};

    // Each cell is the cube around what it holds, so that an outlier costs one level and not twenty.
    const Aabb bounds = boundsOf(members);
    const float side = maxComponent(bounds.size());
    const auto staying = std::partition(members.begin(), members.end(), [&](const Boxed& member) {
        return maxComponent(member.box.size()) > side / 2;
    });
    std::vector<std::span<Boxed>> octants = {{staying, members.end()}};
    for (int axis = 0; axis < 3; ++axis) {
        // The cube rests on the low side of a flat box: a town is not sliced through its houses.
        const float plane = bounds.min[axis] + side / 2;
        std::vector<std::span<Boxed>> halves;
        for (const std::span<Boxed> octant : octants) {
            const auto middle = std::partition(octant.begin(), octant.end(),
                                               [&](const Boxed& member) { return member.box.centre()[axis] < plane; });
            if (middle != octant.begin()) halves.emplace_back(octant.begin(), middle);
            if (middle != octant.end()) halves.emplace_back(middle, octant.end());
        }
        octants = std::move(halves);
    }
    if (octants.size() == 1 && staying == members.begin()) return {members};  // They all lie in one place.

    Outline cell{{members.begin(), staying}, std::vector<Outline>(octants.size())};
    tbb::parallel_for(size_t{0}, octants.size(),
                      [&](size_t i) { cell.children[i] = outlineOctree(octants[i], isSmall, depth + 1); });
    return cell;
}

}  // namespace sightline
