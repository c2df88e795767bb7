// The walk through both levels of the hierarchy. It applies the filters and keeps the counts; the order of the walk is
// up to whoever drives it.
#pragma once

#include <span>
#include <vector>

#include "culling/step_log.h"
#include "culling/technique.h"

namespace sightline {

struct ActiveFilter {
    const Filter* filter = nullptr;
    Stage stage = Stage::Frustum;
};

/// What a traversal applies to the nodes that it meets.
struct NodeTests {
    std::span<const ActiveFilter> filters;  ///< At most seven, in the order of their stages.
    const LevelSelector* levels = nullptr;  ///< It needs a tree that was built with TreeOptions::withLevels.
    std::span<const uint8_t> inFullDetail;  ///< 1 for each instance whose levels are not to be used; it may end early.
};

class Traversal {
public:
    explicit Traversal(const Hierarchy& hierarchy);

    /// Starts a frame. The arguments must live until it ends, and the world must not change until then.
    void begin(const View& view, const NodeTests& tests, Frame& frame);

    /// Appends the root if the filters keep it.
    void root(std::vector<Visit>& out);

    /// Appends the children that the filters keep, farthest first, so that a stack pops them front to back. An item
    /// comes out as its chunk's node: a driver meets only inner nodes and clusters.
    void expand(Visit parent, std::vector<Visit>& out);

    /// A node of an instance, to measure and not to walk: no filter has met it.
    Visit visitOf(uint32_t instance, uint32_t node) { return {node, spaceFor(instance)}; }

    /// The draw for a cluster, less the triangles that filters trim from it.
    Draw drawOf(const Visit& cluster);

    /// The same on any thread, while the walk stands still. It logs no step, and counts in `tally`.
    Draw drawOf(const Visit& cluster, Frame& tally) const;

    /// Appends the clusters that the filters leave of a node, front to back.
    void listClusters(const Visit& visit, std::vector<Visit>& out);

    /// Adds to the frame what the filters leave of a node, front to back.
    void emit(const Visit& visit);

    /// The whole frame, when there is no occlusion technique.
    void emitEverything();

    // These three do nothing unless the frame has a StepLog. The traversal logs what it opens, draws and removes
    // itself.

    /// Logs what an occlusion technique has decided.
    void logStep(const Visit& visit, CullStep::Outcome outcome, const char* reason) {
        if (frame_->steps != nullptr) addStep(spaceOf(visit), visit.node, outcome, Stage::Occlusion, reason);
    }

    /// Gives the reason for the next node that is opened or drawn.
    void explainNext(const char* reason) { reason_ = reason; }

    /// Gives the last step a drawing, which must hold copies of what it shows.
    template <typename MakeSketch>
    void sketchStep(const MakeSketch& make) {
        if (frame_->steps != nullptr && !frame_->steps->steps.empty()) frame_->steps->steps.back().sketch = make();
    }

    /// Completes the counts. Whoever called begin() calls this once the walk is over.
    void end();

    /// The reference lasts until the next call of root(), expand() or emit().
    const Space& spaceOf(const Visit& visit) const { return spaces_[visit.space]; }
    const Node& nodeOf(const Visit& visit) const { return spaceOf(visit).nodes[visit.node]; }
    bool isCluster(const Visit& visit) const { return nodeOf(visit).leaf(); }
    /// Whether any filter takes single triangles out of the clusters.
    bool trims() const { return anyTrims_; }
    /// Whether a filter drops the single triangles that cover no sample, so that a node costs by its pixels.
    bool dropsSmallTriangles() const { return dropsSmallTriangles_; }
    const Surface& surfaceOf(const Visit& cluster) const {
        return hierarchy_.scene.surfaces[spaceOf(cluster).chunk->clusters[nodeOf(cluster).first].surface];
    }
    ScreenBox project(const Visit& visit) const { return spaceOf(visit).project(*view_, nodeOf(visit).box); }

    /// Names a node of an instance, or of the top tree, from one frame to the next.
    uint64_t keyOf(const Visit& visit) const {
        const bool ofLevels = visit.level != 0 || changeOf(visit.transition) == Change::Move;
        return uint64_t{spaceOf(visit).instance} << 32 | (ofLevels ? 1U << 31 : 0) | visit.node;
    }

    const Hierarchy& hierarchy() const { return hierarchy_; }
    const View& view() const { return *view_; }
    const NodeTests& tests() const { return tests_; }
    Frame& frame() { return *frame_; }

    /// Where several traversals share a frame and meet the same node, all but one turn their counting off for it.
    void setCounting(bool counting) { counting_ = counting; }

private:
    struct SpaceSlot {
        uint32_t frameNumber = 0;
        uint32_t space = 0;
        uint32_t levelsSpace = kNone;
    };

    void addStep(const Space& space, uint32_t node, CullStep::Outcome outcome, Stage stage, const char* reason);
    template <typename Visitor>
    void forEachClusterBelow(const Visit& visit, const Visitor& take);
    void emitBelow(const Visit& visit);
    size_t applyFilters(std::span<Visit> siblings);
    size_t applyFilter(size_t index, std::span<Visit> siblings);
    size_t enterItems(std::span<Visit> siblings);
    void chooseLevels(std::vector<Visit>& visits, size_t first);
    bool claimItem(uint32_t item);
    uint32_t spaceFor(uint32_t instance);
    Visit visitOfLevel(Visit full, const LodChoice::Pick& pick);
    void countRemoval(const Space& space, uint32_t node, Stage stage);
    void count(const Removal& removal, const Node& node);

    Hierarchy hierarchy_;
    const View* view_ = nullptr;
    NodeTests tests_;
    Frame* frame_ = nullptr;
    uint8_t allSettled_ = 0;
    uint8_t cellBits_ = 0;
    bool anyTrims_ = false;
    bool dropsSmallTriangles_ = false;
    bool counting_ = true;
    bool inOneStep_ = false;  ///< A whole node is being drawn, as one step of the log.
    const char* reason_ = nullptr;
    uint32_t frameNumber_ = 0;
    uint32_t filterCalls_ = 0;

    std::vector<Space> spaces_;  ///< The world, then the instances entered in this frame.
    std::vector<SpaceSlot> slots_;
    std::vector<Verdict> verdicts_;
    std::vector<LodChoice> choices_;

    // Where the top tree lists items more than once: the last frame that dealt with each, and the removed nodes, whose
    // items count only if no other copy gets through.
    std::vector<uint32_t> itemFrames_;
    std::vector<Removal> removedCopies_;
    std::vector<Visit> stack_;
};

}  // namespace sightline
