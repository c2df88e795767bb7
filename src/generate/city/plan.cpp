#include "generate/city/plan.h"

#include <algorithm>

namespace sightline::generate {
namespace {

constexpr float kLargestCell = 9800;  // Square metres; halves of it still have room for houses around a yard.
constexpr float kShortestSide = 0.01f;

float areaOf(const Outline& outline) {
    float twice = 0;
    for (const Side& side : outline) twice += side.from.x * side.to.y - side.from.y * side.to.x;
    return twice / 2;
}

/// The side whose direction the outline is longest in, favouring long sides so that streets meet them squarely.
vec2 lengthwise(const Outline& outline) {
    vec2 best(1, 0);
    float bestScore = 0;
    for (const Side& side : outline) {
        float low = 0;
        float high = 0;
        for (const Side& other : outline) {
            const float along = glm::dot(other.from - side.from, side.direction());
            low = std::min(low, along);
            high = std::max(high, along);
        }
        const float score = high - low + side.length();
        if (score > bestScore) best = side.direction();
        bestScore = std::max(bestScore, score);
    }
    return best;
}

void subdivide(const Outline& outline, Random& random, std::vector<Cell>& cells) {
    const float area = areaOf(outline);
    if (area < kLargestCell) {
        cells.push_back({outline});
        return;
    }
    const vec2 along = lengthwise(outline);
    const vec2 through = centreOf(outline) + along * std::sqrt(area) * random.between(-0.09f, 0.09f);
    const vec2 across = 100.0f * glm::normalize(vec2(-along.y, along.x) + along * random.between(-0.16f, 0.16f));
    const Way way = area > 1.7f * kLargestCell ? Way::Street : Way::Lane;
    subdivide(leftOf(outline, {through, through + across, way}), random, cells);
    subdivide(leftOf(outline, {through, through - across, way}), random, cells);
}

Outline quadrangle(const vec2& a, const vec2& b, const vec2& c, const vec2& d, Way radial, Way outer, Way inner) {
    return {{a, b, radial}, {b, c, outer}, {c, d, radial}, {d, a, inner}};
}

void setUseAt(std::vector<Cell>& cells, const vec2& point, Use use) {
    std::ranges::max_element(cells, {}, [&](const Cell& cell) { return depthIn(cell.outline, point); })->use = use;
}

}  // namespace

CrossSection crossSection(Way way) {
    constexpr CrossSection kSections[] = {{0, 3, 5.2f}, {0, 5, 8}, {0, 8, 15.5f}, {8, 16, 19}};
    return kSections[static_cast<int>(way)];
}

std::vector<vec2> cornersOf(const Outline& outline) {
    std::vector<vec2> corners(outline.size());
    std::ranges::transform(outline, corners.begin(), &Side::from);
    return corners;
}

vec2 centreOf(const Outline& outline) {
    vec2 sum(0);
    for (const Side& side : outline) sum += (side.from + side.to) * (side.from.x * side.to.y - side.from.y * side.to.x);
    return sum / (6 * areaOf(outline));
}

float depthIn(const Outline& outline, const vec2& point) {
    float depth = outline.empty() ? -1 : kDistrictRadius;
    for (const Side& side : outline) depth = std::min(depth, glm::dot(point - side.from, side.inwards()));
    return depth;
}

Outline leftOf(const Outline& outline, const Side& cut) {
    Outline kept;
    for (const Side& side : outline) {
        const float from = glm::dot(side.from - cut.from, cut.inwards());
        const float to = glm::dot(side.to - cut.from, cut.inwards());
        if (from >= 0) kept.push_back(side);
        if ((from >= 0) != (to >= 0)) {
            kept.push_back({glm::mix(side.from, side.to, from / (from - to)), side.to, from >= 0 ? cut.way : side.way});
        }
    }
    const auto join = [&] {
        for (size_t i = 0; i < kept.size(); ++i) kept[i].to = kept[(i + 1) % kept.size()].from;
    };
    join();
    std::erase_if(kept, [](const Side& side) { return side.length() < kShortestSide; });
    join();
    return kept.size() < 3 ? Outline() : kept;
}

Outline inset(const Outline& cell, float CrossSection::*line) {
    Outline inner = cell;
    for (const Side& side : cell) {
        const float distance = crossSection(side.way).*line;
        if (distance > 0) inner = leftOf(inner, {side.at(0, distance), side.at(side.length(), distance), side.way});
    }
    return inner;
}

vec2 hexagonCorner(float radius, int index) {
    return radius * heading(kTurn * share(index % 6, 6));
}

glm::mat2 districtLattice() {
    const float step = kDistrictRadius * std::sqrt(3.0f);
    return {step * heading(kDistrictTwist + kTurn / 12), step * heading(kDistrictTwist + kTurn / 4)};
}

std::vector<Cell> planDistrict(Random& random) {
    std::vector<Cell> cells{{{}, Use::GreatSquare}};
    for (int i = 0; i < 6; ++i) {
        const auto near = [&](float radius) { return hexagonCorner(radius, i); };
        const auto far = [&](float radius) { return hexagonCorner(radius, i + 1); };
        const auto border = [](int corner) {
            return kDistrictRadius * heading(kDistrictTwist + kTurn * share(corner % 6, 6));
        };
        cells[0].outline.push_back({near(kSquareRadius), far(kSquareRadius), Way::Street});
        subdivide(quadrangle(near(kSquareRadius), near(kRingRadius), far(kRingRadius), far(kSquareRadius),
                             Way::Boulevard, Way::Street, Way::Street),
                  random, cells);
        subdivide(quadrangle(near(kRingRadius), near(kCanalRadius), far(kCanalRadius), far(kRingRadius), Way::Boulevard,
                             Way::Canal, Way::Street),
                  random, cells);
        subdivide(quadrangle(near(kCanalRadius), border(i), border(i + 1), far(kCanalRadius), Way::Street, Way::Street,
                             Way::Canal),
                  random, cells);
    }
    setUseAt(cells, 186.0f * heading(kTurn * 0.25f), Use::Market);
    setUseAt(cells, 280.0f * heading(kTurn * 0.43f), Use::Market);
    setUseAt(cells, 330.0f * heading(kTurn * 0.9f), Use::Market);
    setUseAt(cells, 186.0f * heading(kTurn * 0.74f), Use::Park);
    setUseAt(cells, 330.0f * heading(kTurn * 0.12f), Use::Park);
    setUseAt(cells, 340.0f * heading(kTurn * 0.62f), Use::Park);
    return cells;
}

}  // namespace sightline::generate
