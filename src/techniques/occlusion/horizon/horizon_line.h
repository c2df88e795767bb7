// The occlusion horizon itself. It is kept around the eye's vertical and not on the screen: a column is a range of
// bearings, and a height is a slope, rise over level distance. Pitch and roll then change nothing.
//
// Its points are relative to the eye, as (ahead, left, up), where ahead is level.
#pragma once

#include <span>
#include <vector>

#include "culling/view.h"

namespace sightline {

class HorizonLine {
public:
    /// About one for each pixel across a usual view. A power of two, so that the tree is complete.
    static constexpr int kColumns = 1024;

    /// The slopes that are hidden. With no ground one can see under a building, so they have a bottom too.
    struct Band {
        float bottom = std::numeric_limits<float>::infinity();
        float top = -std::numeric_limits<float>::infinity();
    };

    /// Where something is, widened by the driver's rounding.
    struct Extent {
        float distance = 0;  ///< No part of it is nearer to the eye's vertical.
        int firstColumn = 0;
        int lastColumn = kColumns - 1;  ///< Before the first if it is out of view.
        Band slopes{-std::numeric_limits<float>::infinity(), std::numeric_limits<float>::infinity()};
    };

    /// Empties it, and spreads its columns over the bearings that are in view.
    void start(const View& view, int up);

    /// From world coordinates minus the eye.
    const dmat3& fromWorld() const { return fromWorld_; }

    /// Of the convex hull of some points, which rounding may move by `slack`. The distance is best if `towards` is
    /// the level direction to the hull's nearest point.
    Extent extentOf(std::span<const vec3> points, const vec2& towards, float slack) const;

    bool hides(const Extent& extent) const { return hides(extent, 1, 0, kColumns - 1); }

    /// Fuses in a convex prism, whose outline is anticlockwise from above.
    void add(std::span<const vec2> outline, float bottom, float top);

    Band band(int column) const { return {tree_[kColumns + column].highestBottom, tree_[kColumns + column].lowestTop}; }

    /// The level unit vector along the start of a column; kColumns gives the end of the last.
    vec2 direction(int column) const { return directions_[column]; }

private:
    struct TreeNode {
        float lowestTop = Band().top;
        float highestTop = Band().top;
        float highestBottom = Band().bottom;
    };

    float columnOf(float bearing) const;
    bool hides(const Extent& extent, int node, int first, int last) const;
    void fuse(int column, Band added);
    void refresh(int firstColumn, int lastColumn);

    const View* view_ = nullptr;
    dmat3 fromWorld_{1};
    bool allAround_ = false;
    float firstBearing_ = 0;
    float columnsPerBearing_ = 1;
    std::vector<vec2> directions_;
    std::vector<TreeNode> tree_;  ///< Node i has the children 2i and 2i + 1; the columns are the last half.
};

}  // namespace sightline
