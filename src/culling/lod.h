#pragma once

#include <vector>

#include "culling/technique.h"
#include "prepare/lod/levels.h"

namespace sightline {

enum class LodSelect : uint8_t { Error, Range, Area, Samples };
enum class LodSwitch : uint8_t { Discrete, Blend, Alpha, Geomorph, Continuous };

struct LodOptions {
    LodSelect select = LodSelect::Error;
    LodSwitch switching = LodSwitch::Discrete;
    float pixels = 1;             ///< The error allowed on the screen.
    float rangeMetres = 40;       ///< Where the first simpler level starts.
    float pixelsPerTriangle = 8;  ///< For Area and Samples.
    float hysteresis = 0.25f;     ///< The share of its distance that a thing may move to and fro unheeded.
    uint64_t budget = 0;          ///< Of triangles; 0 for none.
    bool focus = false;

    Motion motion() const {
        if (switching == LodSwitch::Geomorph) return Motion::Slide;
        return switching == LodSwitch::Continuous ? Motion::Collapse : Motion::None;
    }
};

/// What is drawn in the place of a node.
struct LodChoice {
    struct Pick {
        uint32_t node = kNone;  ///< kNone for nothing.
        uint32_t transition = 0;
        uint8_t level = 0;
    };

    bool descend = false;  ///< The node's children choose for themselves.
    Pick main;
    Pick overlay;  ///< The level that fades in or out over it.
};

/// Chooses the levels. It is the last of a frame's filters; the traversal asks it through choose(), and not test().
class LodSelector : public Filter {
public:
    /// It sits out unless the hierarchy is that of the levelled scene.
    LodSelector(const Hierarchy& hierarchy, Pending<LevelledScene> levels, const LodOptions& options);

    bool begin(const View& view) override;
    void test(const Space& /*space*/, std::span<Visit> /*visits*/, std::span<Verdict> /*verdicts*/,
              Counts& /*counts*/) const override {}

    /// For a mesh's root, and for the children of a node whose choice was to descend.
    LodChoice choose(uint32_t instance, uint32_t node) const;

    /// Clears the triangles of a moving draw that its edge collapses have left without area.
    void dropCollapsed(Draw& draw) const;

    /// Called when the frame has been drawn.
    virtual void review(Traversal& /*traversal*/) {}

    std::string status() const override;
    std::vector<Figure> figures() const override;

protected:
    /// One chain of one instance. An instance's sites are in the order of its mesh's chains.
    struct Site {
        Aabb box;  ///< In the world.
        uint32_t instance = 0;
        uint32_t chain = 0;
        float scale = 1;      ///< The most that the instance stretches a length.
        float side = 0;       ///< In the world: the root of the area that its node's box shows on average.
        float grain = 0;      ///< See grainOf(); as the hysteresis holds it. 0 before the first frame.
        float seenShare = 1;  ///< Samples counted over pixels expected.
    };

    std::span<const Site> sites() const { return sites_; }
    uint32_t nodeOf(const Site& site) const { return levelled_->chains[site.chain].node; }
    bool inFrustum(const Site& site) const;

    /// Takes note of a query's answer from the frame that was begun last.
    void noteSamples(uint32_t site, uint32_t samples);
    void forgetSamples(uint32_t site) { sites_[site].seenShare = 1; }

private:
    void listSites();
    float unitsPerPixel(const Site& site) const;
    float grainOf(const Site& site) const;
    float heldGrainOf(const Site& site) const;
    float focusFactor(const Site& site) const;
    void holdBudget();
    uint64_t trianglesAt(float pressure) const;
    LodChoice chooseFor(const Site& site, float grain, float pressure) const;
    LodChoice chooseLevel(const Chain& chain, float reach) const;
    float thresholdOf(const Level& level, bool finest) const;
    uint32_t trianglesOf(const LodChoice& choice) const;

    /// What the selection needs of a view, kept by value so that the last frame's is still there.
    struct Eye {
        vec3 position{0};
        mat4 clipFromRelative{1};
        std::array<vec4, kFrustumPlanes> planes{};  ///< Relative to the position.
        vec2 size{1};
        float focal = 1;
        float nearDistance = 0;
        bool orthographic = false;
    };

    struct Candidate {
        uint32_t site = 0;
        uint32_t end = 0;  ///< The first candidate that is not below it.
        float grain = 0;
    };

    Pending<LevelledScene> pending_;
    const LevelledScene* levelled_ = nullptr;
    LodOptions options_;
    std::vector<float> thresholds_;  ///< For each level: the least reach at which it may be used.
    std::vector<Site> sites_;
    std::vector<uint32_t> siteOffsets_;  ///< For each instance: from the number of a chain to that of its site.
    size_t nextRefreshed_ = 0;

    Eye eye_;
    Eye lastEye_;
    bool begun_ = false;

    std::vector<Candidate> candidates_;  ///< With a budget: the sites in the frustum.
    int pressureStep_ = 0;
    float pressure_ = 1;  ///< What the budget multiplies every grain by.
};

}  // namespace sightline
