// The uniform grid (Fujimoto, Tanaka and Iwata 1986): equal cubes over the scene's core, whose border cells take what
// lies beyond. Cells are grouped into rows, and rows into slabs, so that a frame need not meet every one.
#include <algorithm>

#include "spatial/subdivision.h"

namespace sightline {
namespace {

/// The side shrinks by this factor until there are enough cells.
constexpr double kShrink = 0.95;

class Grid {
public:
    Grid(Subdivider& subdivider, size_t members)
        : subdivider_(subdivider), origin_(subdivider.world().scene().core.min) {
        // The stopping rules hold for the grid as a whole: leaf-size for the mean cell, max-depth as so many halvings.
        const TreeOptions& options = subdivider.options();
        const dvec3 size = subdivider.world().scene().core.size();
        const double wanted = static_cast<double>(
            std::min<uint64_t>(members, subdivider.world().triangleCount() / options.leafTriangles));
        side_ = std::max(maxComponent(size), 1e-30);
        const double least = std::max(double{options.minCell}, std::ldexp(side_, -std::min(options.maxDepth, 20)));
        while (1.0 * cells_.x * cells_.y * cells_.z < wanted && side_ * kShrink >= least) {
            side_ *= kShrink;
            cells_ = glm::max(ivec3(glm::round(size / side_)), 1);
        }
        std::ranges::stable_sort(axes_, std::greater(), [&](int axis) { return cells_[axis]; });
    }

    /// At level 0 the whole grid, at 1 a slab, at 2 a row, at 3 a cell.
    BuildNode outline(CellContents share, size_t level) {
        if (level == axes_.size() || share.members.size() == 1) return {std::move(share.members)};
        BuildNode group;
        slice(std::move(share), level, 0, cells_[axes_[level]], group);
        return group;
    }

private:
    /// Hands the members out to the slices from `first` up to `end`, by halving.
    void slice(CellContents share, size_t level, int first, int end, BuildNode& group) {
        if (share.members.empty()) return;
        if (end - first == 1) return group.children.push_back(outline(std::move(share), level + 1));
        const int axis = axes_[level];
        const int middle = (first + end) / 2;
        // Loose cells overlap by up to their own size; most things are as large as a fine grid's cells.
        const vec3 looseSize(static_cast<float>(2 * side_));
        CellContents front =
            subdivider_.cut(share, planeAcross(axis, origin_[axis] + side_ * middle), looseSize, group.members);
        slice(std::move(share), level, first, middle, group);
        slice(std::move(front), level, middle, end, group);
    }

    Subdivider& subdivider_;
    dvec3 origin_;
    double side_ = 0;
    ivec3 cells_{1};
    std::array<int, 3> axes_ = {0, 1, 2};
};

}  // namespace

BuildNode buildGrid(Subdivider& subdivider, std::vector<Boxed> members) {
    if (members.empty() || subdivider.isSmall(members, 0)) return {std::move(members)};
    Grid grid(subdivider, members.size());
    return grid.outline(Subdivider::rootContents(std::move(members)), 0);
}

}  // namespace sightline
