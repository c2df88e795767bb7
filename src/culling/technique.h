// The two shapes that a culling technique takes: a filter that judges nodes, or an occlusion technique that drives the
// traversal. Either errs on one side only: when unsure, it keeps.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "culling/frame.h"
#include "culling/space.h"

namespace sightline {

struct SketchLayer;
class Traversal;

/// A node that the traversal has reached, with what its ancestors found out. Children start from a copy of it.
struct Visit {
    uint32_t node = 0;   ///< In its space's nodes.
    uint32_t space = 0;  ///< For Traversal::spaceOf().
    float distance = 0;  ///< From the eye to its box; set once the filters have passed it.

    uint8_t settled = 0;                         ///< A bit for each filter that need test nothing below here.
    uint8_t planes = (1 << kFrustumPlanes) - 1;  ///< For the frustum: the planes that it may cross.
    uint8_t level = 0;                           ///< For lod: handed on to Draw::level.
    uint64_t regions = ~uint64_t{0};             ///< For portals: the visible regions that it may touch.
    uint32_t transition = 0;                     ///< For lod: handed on to Draw::transition.
};

enum class Verdict : uint8_t {
    Keep,
    KeepAll,  ///< This filter would remove nothing below the node.
    Remove,
};

/// A named number of a technique's own, about the last frame.
struct Figure {
    std::string name;  ///< In snake_case, as reports show it.
    double value = 0;
};

class Technique {
public:
    Technique() = default;
    Technique(const Technique&) = delete;
    Technique& operator=(const Technique&) = delete;
    virtual ~Technique() = default;

    /// Called first in each frame; the view lives until the next call. False sits the frame out.
    virtual bool begin(const View& /*view*/) { return true; }

    /// A line for the overlay: what it found, or why it sits out.
    virtual std::string status() const { return {}; }

    // These run outside the timing, and only when somebody looks.
    virtual std::vector<Figure> figures() const { return {}; }
    virtual std::vector<std::string> sketchNames() const { return {}; }
    virtual void sketch(std::string_view /*name*/, SketchLayer& /*layer*/) const {}
};

/// After begin(), several threads may call the const members at once.
class Filter : public Technique {
public:
    /// Judges sibling nodes, whose boxes are space.nodes[visit.node].box. Each verdict arrives as Keep. An item is
    /// judged twice: as a leaf of the top tree, and then as its mesh node in its instance's space.
    virtual void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
                      Counts& counts) const = 0;

    /// A filter that works on single triangles says so here, and clears them in trim().
    virtual bool trims() const { return false; }
    virtual void trim(const Space& /*space*/, uint32_t /*cluster*/, TriangleMask& /*triangles*/) const {}
};

/// A triangle that is mostly hidden, and can show only in these pixels.
struct Glimpse {
    Draw draw;
    PixelRect pixels;
    float hiddenShare = 0;
};

/// Where an occlusion technique's draws go.
class Canvas {
public:
    virtual ~Canvas() = default;

    /// Draws what has been added to the frame since the last call. Blended surfaces are kept for the end.
    virtual void flush() = 0;

    /// For a technique that finishes the picture part by part: draws what is solid in these pixels, the glimpses last.
    /// The parts must cover the picture, because the frame's solid draws are then not drawn again.
    virtual void drawPart(const PixelRect& pixels, std::span<const Draw> draws, std::span<const Glimpse> glimpses) = 0;
};

class Occlusion : public Technique {
public:
    /// Walks the traversal from its root and emits whatever may be seen. What it leaves unflushed is drawn after it.
    virtual void run(Traversal& traversal, Canvas& canvas) = 0;

    /// For a technique whose results stay on the GPU: fetches them into the frame's draws, outside the timing.
    virtual void settle(Frame& /*frame*/) {}
};

}  // namespace sightline
