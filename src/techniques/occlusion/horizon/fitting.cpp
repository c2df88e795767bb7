// A prism starts as the shell's whole plan between two heights, around a seed that is known to be inside. Each face
// that reaches into it, nearest first, cuts it back by a vertical plane. What is left holds the seed and no face, and
// so is inside too. For a convex building that is its very footprint.
#include "techniques/occlusion/horizon/fitting.h"

#include <algorithm>
#include <optional>

#include "geometry/polygon.h"
#include "techniques/occlusion/horizon/shell_probe.h"

namespace sightline {
namespace {

/// Each seed costs a pass over the shell's triangles; these bound the time for one shell.
constexpr size_t kTriangleVisits = 60000;
constexpr size_t kLeastSeeds = 4;
constexpr size_t kMostSeeds = 150;

/// A seed that a prism already holds is tried only if it promises this much more height.
constexpr double kLeastGain = 0.12;

/// Near a triangle's middle, but off the lines on which the edges of a regular mesh lie.
constexpr dvec3 kSeedWeights(0.29, 0.33, 0.38);

/// The plan of what a face has between the two heights.
struct Obstacle {
    Polygon corners;
    dvec3 nearest{0};
    double distance = 0;
};

/// The tallest stretch of a vertical line that is inside the shell.
struct Column {
    double bottom = 0;  ///< Clear of all of the face under it.
    double eaves = 0;   ///< Clear of all of the face over it.
    double roof = 0;    ///< Where the line itself meets that face.
    int winding = 0;
};

class Fitter {
public:
    Fitter(const Shell& shell, int up, double inset, double leastSize)
        : shell_(shell),
          min_(toPlan(shell.box.min, up)),
          max_(toPlan(shell.box.max, up)),
          inset_(inset),
          leastSize_(leastSize) {
        probe_.load(shell, up);
    }

    std::vector<Prism> fit() {
        for (const dvec2& seed : chooseSeeds()) {
            const std::optional<Column> column = columnAt(seed);
            if (!column) continue;
            // The second reaches up into a pitched roof, and is the narrower for it.
            tryPrism(seed, *column, column->eaves);
            tryPrism(seed, *column, glm::mix(column->eaves, column->roof, 0.9));
        }
        return std::move(prisms_);
    }

private:
    /// Under the faces with the largest plans, which are roofs and floors.
    std::vector<dvec2> chooseSeeds() const {
        std::vector<std::pair<double, dvec2>> faces;
        for (const ShellProbe::Triangle& triangle : probe_.triangles()) {
            const auto [a, b, c] = triangle.corners;
            const double size = std::abs(planArea(a, b, c));
            if (size > 0.05 * leastSize_ * leastSize_) faces.emplace_back(size, dmat3(a, b, c) * kSeedWeights);
        }
        std::ranges::stable_sort(faces, std::greater(), &std::pair<double, dvec2>::first);
        const size_t most = std::clamp(kTriangleVisits / probe_.triangles().size(), kLeastSeeds, kMostSeeds);
        std::vector<dvec2> seeds;
        for (size_t i = 0; i < faces.size() && i < most; ++i) seeds.push_back(faces[i].second);
        return seeds;
    }

    std::optional<Column> columnAt(const dvec2& seed) {
        const double base = std::max(shell_.base, min_.z - inset_);
        if (!probe_.cross(dvec3(seed, base), inset_)) return std::nullopt;
        std::optional<Column> best;
        const std::vector<ShellProbe::Crossing>& crossings = probe_.crossings();
        for (size_t i = 0; i < crossings.size(); ++i) {
            const double bottom = i + 1 < crossings.size() ? crossings[i + 1].triangle->max.z : base;
            const Column column{bottom, crossings[i].triangle->min.z, crossings[i].height, crossings[i].windingBelow};
            if (probe_.inside(column.winding) && (!best || column.roof - bottom > best->roof - best->bottom)) {
                best = column;
            }
        }
        return best;
    }

    void tryPrism(const dvec2& seed, const Column& column, double top) {
        const double height = top - column.bottom;
        if (height < leastSize_ || height < 8 * inset_ || alreadyHeld(seed, top - kLeastGain * height)) return;
        const Polygon outline = freeOutline(dvec3(seed, 0), column.bottom + inset_, top - inset_);
        if (outline.size() < 3 || perimeter(outline) < 2 * leastSize_) return;
        prisms_.push_back({{outline.begin(), outline.end()},
                           static_cast<float>(column.bottom + 2 * inset_),
                           static_cast<float>(top - 2 * inset_),
                           shell_.oriented && column.winding > 0});
    }

    bool alreadyHeld(const dvec2& seed, double height) const {
        return std::ranges::any_of(prisms_, [&](const Prism& prism) {
            bool held = prism.top >= height;
            for (size_t i = 0; i < prism.outline.size() && held; ++i) {
                held = planArea(seed, prism.outline[i], prism.outline[(i + 1) % prism.outline.size()]) >= 0;
            }
            return held;
        });
    }

    /// Empty if a face lies on the seed's own line.
    Polygon freeOutline(const dvec3& seed, double bottom, double top) const {
        Polygon outline = {{min_.x, min_.y, 0}, {max_.x, min_.y, 0}, {max_.x, max_.y, 0}, {min_.x, max_.y, 0}};
        std::vector<Plane> cuts;
        for (const Obstacle& obstacle : obstaclesBetween(seed, bottom, top)) {
            const auto keepsOut = [&](const Plane& cut) {
                return distanceRange(obstacle.corners, cut).max < -0.5 * inset_;
            };
            if (std::ranges::any_of(cuts, keepsOut)) continue;
            const std::optional<Plane> cut = bestCut(outline, seed, obstacle);
            if (!cut) return {};
            cuts.push_back(*cut);
            outline = clipped(outline, *cut);
        }
        dropShortEdges(outline);
        return outline;
    }

    /// Rounded to floats, a very short edge could point anywhere. Leaving out a corner only shrinks the outline.
    void dropShortEdges(Polygon& outline) const {
        const auto close = [&](const dvec3& a, const dvec3& b) { return glm::distance(a, b) < 8 * inset_; };
        outline.erase(std::unique(outline.begin(), outline.end(), close), outline.end());
        while (outline.size() > 1 && close(outline.front(), outline.back())) outline.pop_back();
    }

    std::vector<Obstacle> obstaclesBetween(const dvec3& seed, double bottom, double top) const {
        std::vector<Obstacle> obstacles;
        for (const ShellProbe::Triangle& triangle : probe_.triangles()) {
            if (triangle.max.z < bottom || triangle.min.z > top) continue;
            Obstacle obstacle{clipped(clipped(triangle.corners, {{0, 0, 1}, bottom}), {{0, 0, -1}, -top})};
            Polygon& corners = obstacle.corners;
            if (corners.empty()) continue;
            obstacle.distance = std::numeric_limits<double>::infinity();
            for (size_t i = 0; i < corners.size(); ++i) {
                corners[i].z = 0;
                const dvec3 point(nearestOnSegment<double>(seed, corners[i], corners[(i + 1) % corners.size()]), 0);
                if (glm::distance(point, seed) >= obstacle.distance) continue;
                obstacle.nearest = point;
                obstacle.distance = glm::distance(point, seed);
            }
            obstacles.push_back(std::move(obstacle));
        }
        std::ranges::stable_sort(obstacles, {}, &Obstacle::distance);
        return obstacles;
    }

    /// Of the planes that part the seed from the obstacle, along its edges or square to the way to it, the one that
    /// leaves the most.
    std::optional<Plane> bestCut(const Polygon& outline, const dvec3& seed, const Obstacle& obstacle) const {
        std::optional<Plane> best;
        double bestArea = 0;
        const auto consider = [&](const dvec3& direction) {
            const dvec3 normal = normalizeOrZero(direction);
            const Plane cut{normal, distanceRange(obstacle.corners, {normal, 0}).max + inset_};
            if (cut.distance(seed) <= 0) return;
            const double left = area(clipped(outline, cut));
            if (left <= bestArea) return;
            best = cut;
            bestArea = left;
        };
        consider(seed - obstacle.nearest);
        for (size_t i = 0; i < obstacle.corners.size(); ++i) {
            const dvec3 edge = obstacle.corners[(i + 1) % obstacle.corners.size()] - obstacle.corners[i];
            consider({-edge.y, edge.x, 0});
            consider({edge.y, -edge.x, 0});
        }
        return best;
    }

    const Shell& shell_;
    dvec3 min_;
    dvec3 max_;
    double inset_;
    double leastSize_;
    ShellProbe probe_;
    std::vector<Prism> prisms_;
};

}  // namespace

std::vector<Prism> fitPrisms(const Shell& shell, int up, double inset, double leastSize) {
    return Fitter(shell, up, inset, leastSize).fit();
}

}  // namespace sightline
