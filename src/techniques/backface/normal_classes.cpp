#include "techniques/backface/normal_classes.h"

#include <algorithm>

namespace sightline {
namespace {

/// The columns, from `first` to `last`, of the grid's points in one row.
struct Run {
    int first = 0;
    int last = 0;
};

/// Along a row the normal is (+-1, u, v) with only u changing, so each ray cuts the row at one place.
Run pointsLookingAway(const std::array<vec3, 4>& rays, float lean, int face, int row, int grid) {
    const int axis = face / 2;
    const float half = 0.5f * static_cast<float>(grid);
    const float v = static_cast<float>(row) / half - 1;
    const float needed = lean * std::sqrt(2 + v * v);  // No normal of the row is longer.
    float low = -1;
    float high = 1;
    for (const vec3& ray : rays) {
        const float slope = ray[(axis + 1) % 3];
        const float missing = needed - (face % 2 == 0 ? ray[axis] : -ray[axis]) - v * ray[(axis + 2) % 3];
        if (missing > std::abs(slope)) return {1, 0};
        if (slope > 0) low = std::max(low, missing / slope);
        if (slope < 0) high = std::min(high, missing / slope);
    }
    return {static_cast<int>(std::ceil((low + 1) * half)), static_cast<int>((high + 1) * half)};
}

/// Sets the bits from `first` up to `end`.
void setBits(ClassMask& mask, int first, int end) {
    if (first >= end) return;
    uint32_t bits = ((1U << (end - first)) - 1) << first % 8;
    for (int byte = first / 8; bits != 0; ++byte, bits >>= 8) mask[byte] |= static_cast<uint8_t>(bits);
}

}  // namespace

ClassCode codeOf(int face, int row, int column, int grid) {
    const int number = (face * grid + row) * grid + column;
    return {static_cast<uint8_t>(number / 8), static_cast<uint8_t>(1 << number % 8)};
}

ClassCode classify(const vec3& normal, int grid) {
    const int axis = largestAxis(glm::abs(normal));
    const auto square = [&](int other) {
        const float onFace = normal[other % 3] / std::abs(normal[axis]);
        return std::min(grid - 1, static_cast<int>((onFace + 1) * 0.5f * static_cast<float>(grid)));
    };
    return codeOf(2 * axis + (normal[axis] < 0 ? 1 : 0), square(axis + 2), square(axis + 1), grid);
}

ClassMask classesLookingAway(const std::array<vec3, 4>& rays, float lean, int grid) {
    ClassMask mask{};
    for (int face = 0; face < 6; ++face) {
        Run below = pointsLookingAway(rays, lean, face, 0, grid);
        for (int row = 0; row < grid; ++row) {
            // A class looks away if its four corners do.
            const Run above = pointsLookingAway(rays, lean, face, row + 1, grid);
            const int start = (face * grid + row) * grid;
            setBits(mask, start + std::max(below.first, above.first), start + std::min(below.last, above.last));
            below = above;
        }
    }
    return mask;
}

}  // namespace sightline
