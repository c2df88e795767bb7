#include "techniques/occlusion/horizon/horizon_line.h"

#include <algorithm>

#include "culling/space.h"
#include "techniques/occlusion/horizon/shell_probe.h"

namespace sightline {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();

/// A bound on the relative error of the floats here, and of the driver's at the occluders.
constexpr float kRounding = 0x1p-18f;

/// Grows with the angle from ahead, and never faster, without the cost of an arc tangent: 1 is left, -1 right, and
/// 2 and -2 behind.
float bearingOf(const vec2& way) {
    const float side = way.y / (std::abs(way.x) + std::abs(way.y));
    return way.x >= 0 ? side : std::copysign(2.0f, way.y) - side;
}

vec2 directionOf(float bearing) {
    const float ahead = 1 - std::abs(bearing);
    return glm::normalize(vec2(ahead, std::copysign(1 - std::abs(ahead), bearing)));
}

struct Bearings {
    float least = kInfinity;
    float most = -kInfinity;

    void add(const vec2& way) {
        least = std::min(least, bearingOf(way));
        most = std::max(most, bearingOf(way));
    }

    /// Something convex beside the eye spans under half a turn, so it seems to span more only if it lies across the
    /// seam behind.
    bool acrossSeam() const { return !(most - least < 1.999f); }
};

/// How far a level ray from the eye goes before it enters a convex outline; 0 if it misses or starts inside.
float distanceAlong(const vec2& direction, std::span<const vec2> outline) {
    float entry = 0;
    float exit = kInfinity;
    vec2 from = outline.back();
    for (const vec2& to : outline) {
        const vec2 outwards(to.y - from.y, from.x - to.x);
        const float rate = glm::dot(outwards, direction);
        const float offset = glm::dot(outwards, from);
        if (rate < 0) entry = std::max(entry, offset / rate);
        if (rate > 0) exit = std::min(exit, offset / rate);
        if (rate == 0 && offset < 0) return 0;
        from = to;
    }
    return entry <= exit ? entry : 0;
}

}  // namespace

void HorizonLine::start(const View& view, int up) {
    view_ = &view;
    dvec2 ahead(toPlan(view.camera.forward(), up));
    ahead = glm::length(ahead) > 1e-6 ? glm::normalize(ahead) : dvec2(1, 0);
    fromWorld_ = glm::transpose(
        dmat3(fromPlan(dvec3(ahead, 0), up), fromPlan(dvec3(-ahead.y, ahead.x, 0), up), fromPlan(dvec3(0, 0, 1), up)));

    // The corners are taken a pixel outside the screen, which leaves room for snapping.
    Bearings inView;
    allAround_ = false;
    for (const vec2& corner : {vec2(0, 0), vec2(1, 0), vec2(0, 1), vec2(1, 1)}) {
        const vec3 way = fromWorld_ * dvec3(view.rayThrough(corner * vec2(view.size + 2) - 1.0f).direction);
        allAround_ = allAround_ || way.x <= 0;
        inView.add(way);
    }
    firstBearing_ = allAround_ ? -2 : inView.least;
    columnsPerBearing_ = kColumns / (allAround_ ? 4 : std::max(inView.most - inView.least, kRounding));

    directions_.resize(kColumns + 1);
    for (int column = 0; column <= kColumns; ++column) {
        directions_[column] = directionOf(firstBearing_ + static_cast<float>(column) / columnsPerBearing_);
    }
    tree_.assign(size_t{2} * kColumns, {});
}

float HorizonLine::columnOf(float bearing) const {
    return std::clamp((bearing - firstBearing_) * columnsPerBearing_, -1.0f, float{kColumns});
}

HorizonLine::Extent HorizonLine::extentOf(std::span<const vec3> points, const vec2& towards, float slack) const {
    const float length = glm::length(towards);
    if (!(length > 0)) return {};
    Aabb box;
    float nearest = kInfinity;
    float farthest = 0;
    for (const vec3& point : points) {
        box.add(point);
        nearest = std::min(nearest, glm::dot(vec2(point), towards));
        farthest = std::max(farthest, glm::dot(vec2(point), vec2(point)));
    }

    // It is grown by what snapping can move both it and its occluders.
    const float reach = std::sqrt(farthest) + box.magnitude().z;
    const float margin = slack + reach * (2 * view_->precision.subPixelStep / view_->focal + kRounding);
    nearest = nearest / length - margin;
    farthest = std::sqrt(farthest) + margin;
    if (!(nearest > 0)) return {};

    Extent extent;
    const float depthRounding = 2 * reach * (kDepthRounding + view_->precision.depthStep * reach / view_->nearDistance);
    extent.distance = std::max(0.0f, nearest - depthRounding);
    if (!allAround_ && box.max.x < -margin) extent.lastColumn = -1;

    Bearings bearings;
    for (const vec3& point : points) bearings.add(point);
    const float turn = margin / nearest;
    if (bearings.acrossSeam() || bearings.least - turn < -2 || bearings.most + turn > 2) return extent;

    extent.firstColumn = std::max(0, static_cast<int>(std::floor(columnOf(bearings.least - turn))));
    extent.lastColumn = std::min(kColumns - 1, static_cast<int>(std::floor(columnOf(bearings.most + turn))));
    const float bottom = box.min.z - margin;
    const float top = box.max.z + margin;
    extent.slopes = {bottom / (bottom < 0 ? nearest : farthest), top / (top > 0 ? nearest : farthest)};
    return extent;
}

bool HorizonLine::hides(const Extent& extent, int node, int first, int last) const {
    if (std::min(last, extent.lastColumn) < std::max(first, extent.firstColumn)) return true;
    const TreeNode& here = tree_[node];
    if (extent.slopes.top < here.lowestTop && extent.slopes.bottom > here.highestBottom) return true;
    if (extent.slopes.top >= here.highestTop || first == last) return false;
    const int middle = (first + last) / 2;
    return hides(extent, 2 * node, first, middle) && hides(extent, 2 * node + 1, middle + 1, last);
}

void HorizonLine::add(std::span<const vec2> outline, float bottom, float top) {
    Bearings bearings;
    for (const vec2& corner : outline) bearings.add(corner);
    const int first = bearings.acrossSeam() ? 0 : std::max(0, static_cast<int>(std::ceil(columnOf(bearings.least))));
    const int end = bearings.acrossSeam() ? kColumns : static_cast<int>(std::floor(columnOf(bearings.most)));
    if (first >= end) return;

    // A column counts only if both its sides meet the prism. The upright sheet between those two places is inside it.
    constexpr float kChordSag = 0.9999f;  // Under the cosine of half the widest column.
    float before = distanceAlong(directions_[first], outline);
    for (int column = first; column < end; ++column) {
        const float after = distanceAlong(directions_[column + 1], outline);
        const float nearest = std::min(before, after) * kChordSag;
        const float farthest = std::max(before, after);
        if (nearest > 0)
            fuse(column, {bottom / (bottom < 0 ? farthest : nearest), top / (top > 0 ? farthest : nearest)});
        before = after;
    }
    refresh(first, end - 1);
}

/// A column holds one band. Of two with a gap between, it keeps the one nearer to level, where the far things are.
void HorizonLine::fuse(int column, Band added) {
    const Band old = band(column);
    if (added.bottom >= added.top) return;
    if (added.bottom <= old.top && added.top >= old.bottom) {
        added = {std::min(added.bottom, old.bottom), std::max(added.top, old.top)};
    } else if (std::max(old.bottom, -old.top) < std::max(added.bottom, -added.top)) {
        return;
    }
    tree_[kColumns + column] = {added.top, added.top, added.bottom};
}

void HorizonLine::refresh(int firstColumn, int lastColumn) {
    for (int first = (kColumns + firstColumn) / 2, last = (kColumns + lastColumn) / 2; first > 0;
         first /= 2, last /= 2) {
        for (int node = first; node <= last; ++node) {
            const TreeNode& a = tree_[2 * node];
            const TreeNode& b = tree_[2 * node + 1];
            tree_[node] = {std::min(a.lowestTop, b.lowestTop), std::max(a.highestTop, b.highestTop),
                           std::max(a.highestBottom, b.highestBottom)};
        }
    }
}

}  // namespace sightline
