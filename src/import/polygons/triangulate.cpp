#include "import/polygons/triangulate.h"

#include <algorithm>

#include "import/file_limits.h"

namespace sightline {
namespace {

/// Each try at an ear tests every inward corner, so these two bound the work for each corner of a polygon.
constexpr uint64_t kMostInwardCorners = 20'000;
constexpr uint64_t kTestsPerCorner = 4 * kMostInwardCorners;

/// Above zero if a, b, c run anticlockwise.
double turn(const dvec2& a, const dvec2& b, const dvec2& c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

}  // namespace

void Triangulator::project(std::span<const dvec3> outline) {
    dvec3 normal(0);
    for (size_t i = 2; i < outline.size(); ++i)
        normal += glm::cross(outline[i - 1] - outline[0], outline[i] - outline[0]);
    const int axis = largestAxis(glm::abs(normal));
    const double handedness = normal[axis] < 0 ? -1 : 1;
    points_.clear();
    for (const dvec3& point : outline) {
        const dvec3 local = point - outline[0];
        points_.emplace_back(local[(axis + 1) % 3], local[(axis + 2) % 3] * handedness);
    }
}

double Triangulator::turnAt(uint32_t corner) const {
    return turn(points_[previous_[corner]], points_[corner], points_[next_[corner]]);
}

bool Triangulator::isEar(uint32_t corner) const {
    const dvec2& a = points_[previous_[corner]];
    const dvec2& b = points_[corner];
    const dvec2& c = points_[next_[corner]];
    if (a == b || b == c || a == c) return true;  // A doubled corner or a spike: clipping it changes nothing.
    if (!(turn(a, b, c) > 0)) return false;
    return std::none_of(inward_.begin(), inward_.end(), [&](uint32_t other) {
        const dvec2& p = points_[other];
        // The ends of a doubled edge are there twice, and do not count as inside.
        return turn(c, a, p) >= 0 && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && next_[other] != kNone && p != a &&
               p != b && p != c;
    });
}

void Triangulator::clip(uint32_t corner) {
    const uint32_t before = previous_[corner];
    const uint32_t after = next_[corner];
    triangles_.insert(triangles_.end(), {before, corner, after});
    next_[before] = after;
    previous_[after] = before;
    next_[corner] = kNone;
}

std::span<const uint32_t> Triangulator::split(std::span<const dvec3> outline, const Progress& progress) {
    const auto count = static_cast<uint32_t>(outline.size());
    project(outline);
    previous_.resize(count);
    next_.resize(count);
    inward_.clear();
    triangles_.clear();
    for (uint32_t i = 0; i < count; ++i) {
        previous_[i] = (i + count - 1) % count;
        next_[i] = (i + 1) % count;
        if (!(turnAt(i) > 0)) inward_.push_back(i);
    }

    uint64_t tests = 0;
    uint32_t corner = 1;
    uint32_t passed = 0;
    for (uint32_t left = count; left >= 3;) {
        progress.check();
        tests += inward_.size() + 1;
        if (inward_.size() > kMostInwardCorners || tests > kTestsPerCorner * count) {
            throw BadModel("has a polygon of " + std::to_string(count) +
                           " corners that is too intricate to split; export the model as triangles");
        }
        // A whole round without an ear means that the outline has no area or crosses itself: then any corner will do.
        if (left == 3 || passed >= left || isEar(corner)) {
            const uint32_t after = next_[corner];
            clip(corner);
            corner = next_[after];  // Skipping one keeps the triangles from becoming a fan of slivers.
            if (passed < left) passed = 0;
            --left;
        } else {
            corner = next_[corner];
            ++passed;
        }
    }
    return triangles_;
}

}  // namespace sightline
