// The three shapes that a technique takes: a filter that judges nodes, a selector of levels of detail, or an occlusion
// technique that drives the traversal. Each errs on one side only: when unsure, it keeps.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "culling/draw_queue.h"

namespace sightline {

/// The status of a technique whose tables were made from the scene, while World::keepsInPlace() does not hold.
inline constexpr const char* kOccludersChanged = "Off while its occluders are hidden, moved, cut or streamed";

struct SketchLayer;
class Traversal;

/// A node that the traversal has reached, with what its ancestors found out. Children start from a copy of it.
struct Visit {
    uint32_t node = 0;   ///< In its space's nodes.
    uint32_t space = 0;  ///< For Traversal::spaceOf().
    float distance = 0;  ///< Space::sortDistance() of its box; set once the filters have passed it.

    uint8_t settled = 0;                         ///< A bit for each filter that need test nothing below here.
    uint8_t planes = (1 << kFrustumPlanes) - 1;  ///< For the frustum: the planes that it may cross.
    uint8_t level = 0;                           ///< For lod: handed on to Draw::level.
    uint64_t regions = ~uint64_t{0};             ///< For portals: the visible regions that it may touch.
    uint32_t transition = 0;                     ///< For lod: handed on to Draw::transition.
};

/// The bit of Visit::settled for a node whose level of detail is known.
inline constexpr uint8_t kLevelChosen = 1 << 7;

enum class Verdict : uint8_t {
    Keep,
    KeepAll,  ///< This filter would remove no node below this one.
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

    /// Brings its tables up to date with the world. It is called before begin(), and costs nothing if they are.
    virtual void update() {}

    /// Called in each frame; the view lives until the next call. False sits the frame out.
    virtual bool begin(const View& /*view*/) { return true; }

    /// For a technique that takes the scene's own triangles as occluders, without looking at what is drawn: 1 for each
    /// instance that it relies on. While it takes part, those are drawn in full detail. Asked after begin().
    virtual std::span<const uint8_t> assumedOccluders() const { return {}; }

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
    /// judged twice: as a leaf of the top tree, and then as its chunk's node in its instance's space.
    virtual void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
                      Counts& counts) const = 0;

    /// A filter that works on single triangles says so here, and clears them in trim(). That is called even below
    /// KeepAll, unless the second says that there is no need.
    virtual bool trims() const { return false; }
    virtual bool trimsBelowKeepAll() const { return true; }
    virtual void trim(const Space& /*space*/, uint32_t /*cluster*/, TriangleMask& /*triangles*/) const {}
};

/// What is drawn in the place of a node.
struct LodChoice {
    struct Pick {
        uint32_t chunk = 0;
        uint32_t node = kNone;  ///< kNone for nothing.
        uint32_t transition = 0;
        uint8_t level = 0;
    };

    bool descend = false;  ///< The node's children choose for themselves.
    Pick main;
    Pick overlay;  ///< The level that fades in or out over it.
};

/// Chooses within each chunk, after the filters. After begin(), several threads may call the const members at once.
class LevelSelector : public Technique {
public:
    /// For siblings that are the roots of instances, or whose parent's choice was to descend. Each choice arrives as
    /// "descend", which it stays for nodes of the top tree and for those that have kLevelChosen.
    virtual void choose(const Traversal& traversal, std::span<const Visit> visits,
                        std::span<LodChoice> choices) const = 0;

    /// Clears the triangles of a moving draw that its edge collapses have left without area.
    virtual void dropCollapsed(Draw& draw) const = 0;

    /// Whether it can leave any instance in full detail. If not, techniques that assume occluders sit out.
    virtual bool canSpareOccluders() const = 0;

    /// Called when the frame has been drawn.
    virtual void review(Traversal& /*traversal*/) {}
};

class Occlusion : public Technique {
public:
    /// Walks the traversal from its root and emits whatever may be seen. What it leaves unflushed is drawn after it.
    virtual void run(Traversal& traversal, DrawQueue& output) = 0;

    // For a technique whose results stay on the GPU. Both are about the last frame, and outside the timing.

    /// Sets the GPU's counts aside, without waiting for them.
    virtual LateCounts lateCounts() { return {}; }

    /// Waits, and fetches the frame's draws and removals.
    virtual void settle(Frame& /*frame*/) {}
};

}  // namespace sightline
