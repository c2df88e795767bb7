// What is hidden from every eye in one view cell. All coordinates here are the grid's.
#pragma once

#include <span>

#include "techniques/cells/shafts/solid_grid.h"

namespace sightline {

/// The size of a view cell: voxels, voxels and steps.
inline constexpr ivec3 kViewCellSize(3, 3, 4);

/// The space behind an upright rectangle, the blocker, that it hides from the whole view cell.
struct Shaft {
    /// Left and right from the cell's low side, and up and down from its floor.
    struct Section {
        float left = 0;
        float right = 0;
        float up = 0;
        float down = 0;
    };

    int direction = 0;   ///< Towards +x, -x, +y or -y.
    float distance = 0;  ///< From the cell to the blocker.
    Section blocker;
    Section slope;

    Section at(float away) const {
        const float t = away - distance;
        return {blocker.left + t * slope.left, blocker.right + t * slope.right, blocker.up + t * slope.up,
                blocker.down + t * slope.down};
    }
};

class ShaftSweep {
public:
    /// The side of each map, in its own voxels.
    static constexpr int kSide = 96;

    ShaftSweep();

    /// `corner` is the view cell's lowest. Nothing of the scene lies outside `scene`.
    void run(const SolidGrid& grid, Faces faces, const ivec3& corner, const Aabb& scene);

    bool hides(const Aabb& box) const;

    const ivec3& corner() const { return corner_; }
    std::span<const Shaft> shafts() const { return shafts_; }

    /// The map of one level. Each voxel is hidden from `down` steps under the cell's floor to `up` steps above it.
    struct Map {
        ivec2 origin{0};  ///< In its own voxels.
        std::array<int16_t, size_t{kSide} * kSide> up{};
        std::array<int16_t, size_t{kSide} * kSide> down{};
    };
    std::span<const Map> maps() const { return std::span(maps_).first(levels_); }

private:
    using Heights = std::array<int16_t, kSide>;

    /// One row of a map, across the direction of the sweep.
    struct Row {
        int direction = 0;
        float distance = 0;
        float voxel = 1;
        float left = 0;
        Heights up{};
        Heights down{};
        Heights shaded{};  ///< The part of `up` that this direction's shafts account for.
    };

    void loadOpaque(const SolidGrid& grid, Faces faces, int level);
    void inheritFiner(int level);
    void sweep(int level, int direction);
    void shade(Row& row);
    void growBlockers(const Row& row);
    void addShaft(const Row& row, int first, int end);
    void dropCoveredShafts(const Row& row);

    ivec3 corner_{0};
    Aabb scene_;
    int16_t ceiling_ = 0;
    int16_t cellar_ = 0;
    size_t levels_ = 0;
    std::vector<Map> maps_;  ///< Centred on the view cell, each twice as wide as the last.
    std::vector<Shaft> shafts_;
    std::array<std::vector<Shaft>, 4> open_;  ///< For each direction, those that still add something.
};

}  // namespace sightline
