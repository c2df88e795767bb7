// The SIMD core of the rasteriser. It never has to agree with the driver to the bit, because each triangle is taken
// twice: a little too large and too close when asking whether it may win a sample, and a little too small and too far
// when recording what it is sure to hide. The margins cover the driver's snapping and rounding, and our own.
//
// Coordinates are in samples: pixel (i, j) has its sample at exactly (i, j).
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "culling/frame.h"
#include "culling/visit_queue.h"
#include "techniques/occlusion/raster/depth_buffer.h"
#include "techniques/occlusion/raster/quad_table.h"

namespace sightline {

class SeamFiller;

/// A function of the position, counted from some origin.
struct Linear {
    float perX = 0;
    float perY = 0;
    float atOrigin = 0;

    float at(const vec2& point) const { return perX * point.x + perY * point.y + atOrigin; }
};

/// Which of a quad's triangles.
enum Halves : uint8_t { kFirstHalf = 1, kSecondHalf = 2, kBothHalves = 3 };

/// The corners of a quad that stand for these halves of it. A triangle ends with its first again.
constexpr std::array<int, 4> cornersOf(Halves halves) {
    return {0, halves == kSecondHalf ? 2 : 1, halves == kSecondHalf ? 3 : 2, halves == kBothHalves ? 3 : 0};
}

/// The value of a triangle's fourth edge: every sample is well inside it.
inline constexpr float kFarInside = 1e9f;

/// A convex quad or a triangle that is ready to be rasterised. Its functions have their origin at samples.min.
struct ScreenQuad {
    /// How far a point is inside each edge, measured as the half side of the largest square around it. Edge i starts at
    /// cornersOf(halves)[i].
    std::array<Linear, 4> edges;
    Linear diagonal;  ///< The same, positive on the side of the first two edges.
    Linear inverseDepth;
    float margin = 0;                  ///< The driver's edges lie within this of ours.
    float depthError = 0;              ///< And its inverse depth within this.
    PixelRect samples;                 ///< What it may cover of the strip; not empty.
    const QuadGroup* group = nullptr;  ///< That holds the stored quad.
    uint32_t instance = 0;
    uint32_t draw = 0;
    std::array<uint8_t, 2> places{};  ///< Of both triangles of the stored quad, in their cluster.
    uint8_t quad = 0;                 ///< In its group.
    Halves halves = kBothHalves;
    bool sliver = false;

    // Two blocks in which it won samples as it was filled. Most quads still do at the end, which spares them a search.
    bool witnessed = false;
    std::array<int32_t, 2> witnesses{};

    TriangleMask trianglesOf(uint32_t someHalves) const {
        TriangleMask mask;
        for (uint32_t i = 0; i < 2; ++i) mask.words[places[i] / 64] |= uint64_t{someHalves >> i & 1} << places[i] % 64;
        return mask;
    }
};

/// One sample of a sparse quad, which may win it as the buffer stands. It has no initialisers, since each cluster's
/// pass makes room for hundreds.
struct Fragment {
    uint32_t sample;     ///< Its place among all the floats of the buffer's blocks.
    float inverseDepth;  ///< At most.
    uint32_t draw;
    std::array<uint8_t, 2> places;  ///< Of the triangles that may own it; often both are the same.
};

/// Indoors, one cluster has walls in many rooms. So a large quad is not filled until the traversal has come about as
/// far as it is, by when most are hidden.
struct DeferredQuad {
    float distance = 0;
    uint32_t index = 0;  ///< In Candidates::deferredQuads.
};

/// What the first pass leaves for the second.
struct Candidates {
    std::vector<ScreenQuad> quads;
    std::vector<Fragment> fragments;
    NearestFirst<DeferredQuad> deferred;  ///< It must be empty before the second pass.
    std::vector<ScreenQuad> deferredQuads;
    float reached = 0;  ///< How far the traversal has come.

    bool anyDue() const { return !deferred.empty() && deferred.nearest().distance <= reached; }
    size_t size() const { return quads.size() + fragments.size() + deferred.all().size(); }
    void clear() {
        quads.clear();
        fragments.clear();
        deferred.clear();
        deferredQuads.clear();
    }
};

/// What stays the same for a strip of the screen through a frame.
struct RasterFrame {
    RasterFrame(const View& view, const PixelRect& part);

    PixelRect strip;
    vec2 screen;
    float nearDistance;
    float pixelsPerUnitError;
    float leastMargin;
    float leastDepthError;
    float inverseDepthScale;

    // An orthographic view has no 1 / w. Its "inverse depth" is the reversed depth, which falls evenly with distance.
    bool orthographic;
    float inverseDepthPerUnit;  ///< 0 in perspective.
    float nearError;            ///< How far the rounding of depth may move the near plane; 0 in perspective.

    float inverseDepthAtEye() const { return 1 + inverseDepthPerUnit * nearDistance; }

    // Distances are along the view axis.
    double inverseDepthAt(double distance) const {
        return orthographic ? inverseDepthAtEye() - inverseDepthPerUnit * distance : 1 / distance;
    }
    float distanceAt(float inverseDepth) const {
        return orthographic ? (inverseDepthAtEye() - inverseDepth) / inverseDepthPerUnit
                            : 1 / std::max(inverseDepth, 1e-30f);
    }

    /// What lies beyond the first is not cut by the near plane, and what lies before the second is not drawn.
    float surelyKept(float slack) const { return nearDistance * 1.001f + 2 * slack + nearError; }
    float surelyCut(float slack) const { return nearDistance - slack - nearError; }
};

struct RasterCluster {
    std::span<const QuadGroup> groups;
    std::span<const QuadGroup> next;   ///< Those that are likely to be wanted after these.
    std::optional<TriangleMask> only;  ///< The triangles that are left, if a filter has removed any.
    std::array<vec4, 3> rows;          ///< From the chunk's space to (x w, y w, distance along the view axis).
    PixelRect samples;                 ///< What its box may cover of the strip; not empty.
    float nearest = 0;                 ///< Its box has no greater inverse depth.
    float slack = 0;                   ///< See Space::slack().
    float winding = 1;                 ///< -1 if front faces run clockwise.
    bool twoSided = false;
    bool hides = true;
    uint32_t instance = 0;
    uint32_t draw = 0;
};

/// A large quad or triangle, much of which is hidden.
struct PartlyHiddenQuad {
    uint32_t draw = 0;
    TriangleMask triangles;
    PixelRect pixels;  ///< It wins no sample of the strip outside these.
    int tiles = 0;     ///< That it touches.
    int hiddenTiles = 0;
};

/// A sliver's plane is too steep to trust. It hides nothing, and is tested as if it lay at its closest corner, and by
/// this share closer still.
inline constexpr float kSliverLead = 0x1p-10f;

/// A triangle is a sliver if twice its area is under this many margins times its perimeter.
inline constexpr float kSliverMargins = 2;

/// A quad that is not sparse is taken whole only if its fold adds at most this share of its inverse depth to the error.
inline constexpr float kMostFoldError = 0x1p-10f;

struct RasterKernels {
    /// Whether something of this inverse depth could win a sample of the rectangle.
    bool (*mayShow)(DepthBuffer& buffer, const PixelRect& samples, float inverseDepth);

    /// Rasterises a cluster, and appends what may win a sample as the buffer stands.
    void (*rasterise)(DepthBuffer& buffer, SeamFiller& seams, const RasterFrame& frame, const RasterCluster& cluster,
                      Candidates& candidates);

    /// Fills the deferred quads that the traversal has reached.
    void (*fillDue)(DepthBuffer& buffer, SeamFiller& seams, Candidates& candidates);

    /// Raises the buffer to the depths of a picture of this width, times `scale`, in the whole tiles of a rectangle
    /// that starts at a tile's corner.
    void (*takeIn)(DepthBuffer& buffer, const PixelRect& pixels, std::span<const float> depths, int width, float scale);

    /// Sets, in its draw, each triangle of a candidate that may still win a sample, or else appends it as partly
    /// hidden.
    void (*confirm)(DepthBuffer& buffer, const Candidates& candidates, std::span<Draw> draws,
                    std::vector<PartlyHiddenQuad>& partlyHiddenQuads);
};

/// For the best instruction set of this machine.
RasterKernels rasterKernels();

}  // namespace sightline
