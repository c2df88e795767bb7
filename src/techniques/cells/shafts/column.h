// Decides how much of one column of voxels is solid. Lengths here are in voxels, with z upwards.
#pragma once

#include "geometry/polygon.h"
#include "techniques/cells/shafts/solid_grid.h"
#include "techniques/shared/shells.h"

namespace sightline {

/// A column must be solid this far beyond its sides and ends, which outweighs all rounding and snapping.
inline constexpr double kColumnMargin = 1.0 / 64;

struct ShellTriangle {
    ShellTriangle(const std::array<dvec3, 3>& points, const Shell* owner, double lowestEye, double tolerance);

    std::array<dvec3, 3> corners;
    dvec3 normal;  ///< Not a unit vector.
    const Shell* shell;
    double base;   ///< The shell's.
    bool upright;  ///< From above it is a line.

    /// Seen from above; it errs towards true.
    bool touches(const ivec2& column) const;
};

/// The walls in a column cut its square into pieces, each of which may be solid thanks to another shell. So houses
/// that touch are one solid, while any gap between them stays open.
class ColumnSolver {
public:
    explicit ColumnSolver(double tolerance) : tolerance_(tolerance) {}

    /// For each value of Faces. `touching` lists the triangles that touch the column, with those of a shell together.
    std::array<Column, 3> solve(const ivec2& column, const std::vector<ShellTriangle>& triangles,
                                std::span<const uint32_t> touching);

private:
    /// Heights that no triangle of a shell reaches, walls aside, and that shell's triangles above them.
    struct Gap {
        double bottom = 0;
        double top = 0;
        size_t firstCap = 0;
        size_t endCap = 0;
    };

    /// A triangle that is not upright, with its range of heights over the square.
    struct Cap {
        double bottom = 0;
        double top = 0;
        const ShellTriangle* triangle = nullptr;
    };

    struct Solid {
        double bottom = 0;
        double top = 0;
        double base = 0;
        std::array<bool, 3> hides{};
    };

    void addShell(const std::vector<ShellTriangle>& triangles, std::span<const uint32_t> touching);
    void cutAlong(const ShellTriangle& wall);
    void findSolids(const dvec2& point);
    Column lowestStack(size_t faces) const;

    double tolerance_;
    dvec2 centre_{0};
    std::vector<Polygon> pieces_;
    std::vector<Cap> caps_;
    std::vector<Gap> gaps_;
    std::vector<Solid> solids_;
};

}  // namespace sightline
