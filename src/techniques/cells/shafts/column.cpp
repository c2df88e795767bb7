#include "techniques/cells/shafts/column.h"

#include <algorithm>
#include <optional>

namespace sightline {
namespace {

constexpr double kHalfSide = 0.5 + kColumnMargin;

// A column with more than this in it is ornament, and is taken as open.
constexpr size_t kMostTriangles = 96;
constexpr size_t kMostPieces = 24;

/// Lower gaps are not looked into, and lower stacks are passed over.
constexpr double kLeastGap = 0.05;
constexpr double kLeastStack = 1.5;

double cross(const dvec2& a, const dvec2& b) {
    return a.x * b.y - a.y * b.x;
}

/// 1 under a triangle that faces up, -1 under one that faces down, 0 beside it, and nothing too near its edge to say.
std::optional<int> crossing(const ShellTriangle& triangle, const dvec2& point, double tolerance) {
    const int side = triangle.normal.z > 0 ? 1 : -1;
    double inside = std::numeric_limits<double>::infinity();
    for (int i = 0; i < 3; ++i) {
        const dvec2 from(triangle.corners[i]);
        const dvec2 edge = dvec2(triangle.corners[(i + 1) % 3]) - from;
        inside = std::min(inside, side * cross(edge, point - from) / glm::length(edge));
    }
    if (std::abs(inside) <= tolerance) return std::nullopt;
    return inside > 0 ? side : 0;
}

/// A point well inside, but off the diagonals and middle lines where edges tend to run.
dvec2 pointIn(const Polygon& polygon) {
    return glm::mix(glm::mix(middle(polygon), polygon[0], 0.1373), polygon[1], 0.0519);
}

}  // namespace

ShellTriangle::ShellTriangle(const std::array<dvec3, 3>& points, const Shell* owner, double lowestEye, double tolerance)
    : corners(points), normal(glm::cross(points[1] - points[0], points[2] - points[0])), shell(owner), base(lowestEye) {
    const dvec2 a(points[0]);
    const dvec2 b(points[1]);
    const dvec2 c(points[2]);
    upright =
        std::abs(normal.z) <= tolerance * std::max({glm::distance(a, b), glm::distance(b, c), glm::distance(c, a)});
}

bool ShellTriangle::touches(const ivec2& column) const {
    const double side = normal.z > 0 ? 1 : -1;
    for (int i = 0; i < 3; ++i) {
        const dvec2 edge = dvec2(corners[(i + 1) % 3] - corners[i]);
        const double reach = (kHalfSide + kColumnMargin) * (std::abs(edge.x) + std::abs(edge.y));
        if (side * cross(edge, dvec2(column) + 0.5 - dvec2(corners[i])) < -reach) return false;
    }
    return true;
}

std::array<Column, 3> ColumnSolver::solve(const ivec2& column, const std::vector<ShellTriangle>& triangles,
                                          std::span<const uint32_t> touching) {
    centre_ = dvec2(column) + 0.5;
    const dvec2 low = centre_ - kHalfSide;
    const dvec2 high = centre_ + kHalfSide;
    pieces_.resize(1);
    pieces_[0].assign({{low, 0}, {high.x, low.y, 0}, {high, 0}, {low.x, high.y, 0}});
    caps_.clear();
    gaps_.clear();
    for (size_t first = 0, end = 0; first < touching.size(); first = end) {
        while (end < touching.size() && triangles[touching[end]].shell == triangles[touching[first]].shell) ++end;
        if (end - first <= kMostTriangles) addShell(triangles, touching.subspan(first, end - first));
        if (pieces_.size() > kMostPieces) return {};
    }

    std::array<Column, 3> result{};
    bool first = true;
    for (const Polygon& piece : pieces_) {
        if (area(piece) <= 2 * tolerance_ * perimeter(piece)) continue;  // What is left between walls that touch.
        findSolids(pointIn(piece));
        for (size_t faces = 0; faces < 3; ++faces) {
            result[faces] = first ? lowestStack(faces) : result[faces].common(lowestStack(faces));
            if (result[faces].empty()) result[faces] = {};
        }
        first = false;
    }
    return result;
}

void ColumnSolver::addShell(const std::vector<ShellTriangle>& triangles, std::span<const uint32_t> touching) {
    const size_t firstCap = caps_.size();
    for (const uint32_t index : touching) {
        const ShellTriangle& triangle = triangles[index];
        if (triangle.upright) continue;
        const auto& [a, b, c] = triangle.corners;
        const dvec2 slope = -dvec2(triangle.normal) / triangle.normal.z;
        const double height = a.z + glm::dot(slope, centre_ - dvec2(a));
        const double spread = kHalfSide * (std::abs(slope.x) + std::abs(slope.y));
        const auto [lowest, highest] = std::minmax({a.z, b.z, c.z});
        caps_.push_back(
            {std::clamp(height - spread, lowest, highest), std::clamp(height + spread, lowest, highest), &triangle});
    }
    std::ranges::sort(std::span(caps_).subspan(firstCap), {}, &Cap::bottom);

    const size_t firstGap = gaps_.size();
    double clear = triangles[touching[0]].base;
    for (size_t cap = firstCap; cap < caps_.size(); ++cap) {
        if (std::isfinite(clear) && caps_[cap].bottom - clear >= kLeastGap) {
            gaps_.push_back({clear, caps_[cap].bottom, cap, caps_.size()});
        }
        clear = std::max(clear, caps_[cap].top);
    }
    if (gaps_.size() == firstGap) return;
    for (const uint32_t index : touching) {
        if (triangles[index].upright && pieces_.size() <= kMostPieces) cutAlong(triangles[index]);
    }
}

void ColumnSolver::cutAlong(const ShellTriangle& wall) {
    const auto& [a, b, c] = wall.corners;
    const dvec2 along = std::ranges::max(std::array{dvec2(b - a), dvec2(c - b), dvec2(a - c)}, {},
                                         [](const dvec2& edge) { return glm::dot(edge, edge); });
    if (glm::length(along) <= tolerance_) return;
    const Plane plane = Plane::through(a, glm::normalize(dvec3(-along.y, along.x, 0)));
    for (size_t i = pieces_.size(); i-- > 0;) {
        const DistanceRange range = distanceRange(pieces_[i], plane);
        if (range.min >= -tolerance_ || range.max <= tolerance_) continue;
        Polygon behind = clipped(pieces_[i], plane.flipped());
        pieces_[i] = clipped(pieces_[i], plane);
        pieces_.push_back(std::move(behind));
    }
}

/// A gap is inside its shell if a line upwards leaves the shell once more than it enters.
void ColumnSolver::findSolids(const dvec2& point) {
    solids_.clear();
    for (const Gap& gap : gaps_) {
        int winding = 0;
        bool sure = true;
        for (size_t cap = gap.firstCap; cap < gap.endCap; ++cap) {
            const std::optional<int> crossed = crossing(*caps_[cap].triangle, point, tolerance_);
            winding += crossed.value_or(0);
            sure = sure && crossed.has_value();
        }
        const ShellTriangle& any = *caps_[gap.firstCap].triangle;
        const bool facesOut = any.shell->oriented && winding > 0;
        if (!sure || (!facesOut && winding % 2 == 0)) continue;
        Solid& solid = solids_.emplace_back(Solid{gap.bottom, gap.top, any.base});
        solid.hides[static_cast<size_t>(Faces::Auto)] = facesOut || any.shell->twoSided;
        solid.hides[static_cast<size_t>(Faces::One)] = facesOut;
        solid.hides[static_cast<size_t>(Faces::Two)] = true;
    }
    std::ranges::sort(solids_, {}, &Solid::bottom);
}

/// Storeys may be separate solids. One that is open below cannot stand on another: an eye down there looks into it.
Column ColumnSolver::lowestStack(size_t faces) const {
    for (const Solid& foot : solids_) {
        if (!foot.hides[faces]) continue;
        double top = foot.top;
        for (const Solid& above : solids_) {
            const bool rests = above.bottom <= top + tolerance_ && above.base <= foot.bottom + tolerance_;
            if (above.hides[faces] && rests) top = std::max(top, above.top);
        }
        if (top - foot.bottom < kLeastStack) continue;
        const dvec2 steps = dvec2(foot.bottom + kColumnMargin, top - kColumnMargin) * double{GridFrame::kStepsPerVoxel};
        const dvec2 inside = glm::clamp(dvec2(std::ceil(steps.x), std::floor(steps.y)), 0.0, 30000.0);
        return {static_cast<int16_t>(inside.x), static_cast<int16_t>(inside.y)};
    }
    return {};
}

}  // namespace sightline
