// The SIMD core of the rasteriser. It never has to agree with the driver to the bit, because each triangle is taken
// twice: a little too large and too close when asking whether it may win a sample, and a little too small and too far
// when recording what it is sure to hide. The margins cover the driver's snapping and rounding, and our own.
//
// Coordinates are in samples: pixel (i, j) has its sample at exactly (i, j).
#pragma once

#include <array>
#include <span>
#include <vector>

#include "culling/frame.h"
#include "culling/raster/corner_table.h"
#include "culling/raster/depth_buffer.h"

namespace sightline {

class SeamMender;

/// A function of the position, counted from some origin.
struct Linear {
    float perX = 0;
    float perY = 0;
    float atOrigin = 0;

    float at(const vec2& point) const { return perX * point.x + perY * point.y + atOrigin; }
};

/// A triangle that is ready to be rasterised. Its functions have their origin at samples.min.
struct ScreenTriangle {
    /// How far a point is inside each edge, measured as the half side of the largest square around it.
    std::array<Linear, 3> edges;
    Linear closeness;
    float margin = 0;          ///< The driver's edges lie within this of ours.
    float closenessError = 0;  ///< And its closeness within this.
    PixelRect samples;         ///< What it may cover of the strip; not empty.
    uint32_t draw = 0;
    uint32_t place = 0;  ///< In its cluster.
};

/// What stays the same for a strip of the screen through a frame.
struct RasterFrame {
    RasterFrame(const View& view, const PixelRect& part);

    PixelRect strip;
    vec2 screen;
    float nearDistance;
    float pixelsPerUnitError;
    float leastMargin;
    float leastClosenessError;
};

struct RasterCluster {
    const CornerTable::Group* groups = nullptr;
    TriangleMask triangles;
    std::array<vec4, 3> rows;  ///< From the mesh's space to (x w, y w, w).
    float slack = 0;           ///< See Space::slack().
    float winding = 1;         ///< -1 if front faces run clockwise.
    bool twoSided = false;
    bool hides = true;
    uint32_t instance = 0;
    uint32_t draw = 0;
};

/// A large triangle, much of which is hidden.
struct Sighting {
    uint32_t draw = 0;
    uint32_t place = 0;
    PixelRect pixels;  ///< It wins no sample of the strip outside these.
    int tiles = 0;     ///< That it touches.
    int hiddenTiles = 0;
};

/// The error of a sliver's closeness. Its plane is too steep to trust, so it may win any sample that it may cover.
inline constexpr float kAnyCloseness = 1e30f;

/// A triangle is a sliver if twice its area is under this many margins times its perimeter.
inline constexpr float kSliverMargins = 2;

struct RasterKernels {
    /// Whether something of this closeness could win a sample of the rectangle.
    bool (*mayShow)(DepthBuffer& buffer, const PixelRect& samples, float closeness);

    /// Rasterises a cluster, and appends the triangles that may win a sample as the buffer stands.
    void (*rasterise)(DepthBuffer& buffer, SeamMender& seams, const RasterFrame& frame, const RasterCluster& cluster,
                      std::vector<ScreenTriangle>& candidates);

    /// Sets, in its draw, each candidate that may still win a sample, or else appends a sighting of it.
    void (*confirm)(DepthBuffer& buffer, std::span<const ScreenTriangle> candidates, std::span<Draw> draws,
                    std::vector<Sighting>& sightings);
};

/// For the best instruction set of this machine.
RasterKernels rasterKernels();

}  // namespace sightline
