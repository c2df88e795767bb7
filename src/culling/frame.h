// What one frame's culling leaves behind: the draws, the counts and, on request, what each stage removed.
#pragma once

#include <array>
#include <bit>
#include <functional>
#include <string_view>
#include <vector>

#include "culling/sky_area.h"
#include "spatial/world.h"

namespace sightline {

enum class Stage : uint8_t { Frustum, Cells, Detail, Backface, Lod, Occlusion, Prepass };
inline constexpr std::array kStages = {Stage::Frustum, Stage::Cells,     Stage::Detail, Stage::Backface,
                                       Stage::Lod,     Stage::Occlusion, Stage::Prepass};

constexpr std::string_view stageName(Stage stage) {
    constexpr std::array<std::string_view, kStages.size()> kNames = {"frustum", "cells",     "detail", "backface",
                                                                     "lod",     "occlusion", "prepass"};
    return kNames[static_cast<size_t>(stage)];
}

template <typename T>
struct PerStage {
    std::array<T, kStages.size()> values{};

    T& operator[](Stage stage) { return values[static_cast<size_t>(stage)]; }
    const T& operator[](Stage stage) const { return values[static_cast<size_t>(stage)]; }
};

/// Some of a cluster's triangles, by their place in it.
struct TriangleMask {
    std::array<uint64_t, kMaxClusterTriangles / 64> words{};

    static TriangleMask firstN(uint32_t n) {
        const auto low = [](uint32_t bits) { return bits >= 64 ? ~uint64_t{0} : (uint64_t{1} << bits) - 1; };
        return {{low(n), n > 64 ? low(n - 64) : 0}};
    }

    /// The default would call memcmp().
    bool operator==(const TriangleMask& other) const {
        return words[0] == other.words[0] && words[1] == other.words[1];
    }
    bool any() const { return (words[0] | words[1]) != 0; }
    bool has(uint32_t i) const { return (words[i / 64] >> (i % 64) & 1) != 0; }
    uint32_t count() const { return std::popcount(words[0]) + std::popcount(words[1]); }
    void set(uint32_t i) { words[i / 64] |= uint64_t{1} << (i % 64); }
    void clear(uint32_t i) { words[i / 64] &= ~(uint64_t{1} << (i % 64)); }
    void add(const TriangleMask& other) { words = {words[0] | other.words[0], words[1] | other.words[1]}; }
    void keepOnly(const TriangleMask& other) { words = {words[0] & other.words[0], words[1] & other.words[1]}; }

    template <typename Visitor>
    void forEach(const Visitor& visit) const {
        for (uint32_t word = 0; word < words.size(); ++word) {
            for (uint64_t bits = words[word]; bits != 0; bits &= bits - 1) visit(word * 64 + std::countr_zero(bits));
        }
    }
};

/// What a draw does while its level of detail changes.
enum class Change : uint8_t {
    None,
    Move,     ///< Its vertices are on their way to the next level.
    Fade,     ///< It is partly transparent.
    Overlay,  ///< The same, over another level of the same thing. It is not counted as drawn.
};

/// A transition is a change above 16 bits that hold its amount, from 0 to 1. shaders/scene.vert reads them too.
constexpr uint32_t transitionOf(Change change, float amount) {
    return static_cast<uint32_t>(change) << 16 | static_cast<uint32_t>(amount * 0xffff);
}
constexpr Change changeOf(uint32_t transition) {
    return static_cast<Change>(transition >> 16);
}
constexpr float amountOf(uint32_t transition) {
    return static_cast<float>(transition & 0xffff) / 0xffff;
}

/// One cluster of one instance, or part of it, to be drawn.
struct Draw : ClusterId {
    TriangleMask triangles;
    uint32_t transition = 0;  ///< 0 unless a change of level is under way.
    uint8_t level = 0;        ///< Of detail; 0 is the full one.

    /// The same for all parts of one cluster of one instance.
    uint64_t key() const {
        const bool ofLevels = level != 0 || changeOf(transition) == Change::Move;
        return uint64_t{instance} << 32 | (ofLevels ? 1U << 31 : 0) | cluster;
    }
};

/// All the triangles of a cluster of an instance's own chunk.
inline Draw wholeCluster(const World& world, uint32_t instance, uint32_t cluster) {
    const ClusterId id{instance, world.instance(instance).chunk, cluster};
    return {id, TriangleMask::firstN(world.clusterOf(id).triangleCount)};
}

/// A node that a filter removed with all below it.
struct Removal {
    uint32_t instance = kNone;  ///< kNone for a node of the top tree.
    uint32_t chunk = kNone;
    uint32_t node = 0;
    Stage stage = Stage::Frustum;
};

/// A triangle counts once, for the stage that removed its highest node, so culled plus drawn is the world's total.
struct Counts {
    PerStage<uint64_t> trianglesCulled;
    PerStage<uint64_t> clustersCulled;
    uint64_t trianglesDrawn = 0;
    uint64_t clustersDrawn = 0;

    uint64_t nodesVisited = 0;
    uint64_t planeTests = 0;  ///< One node against one plane of the frustum.
    uint64_t draws = 0;       ///< Draw commands, each member of a multi-draw included; no proxies.
    uint64_t queries = 0;
    uint64_t waits = 0;  ///< Times that culling needed answers of this frame from the GPU before it could go on.

    PerStage<double> cpuMs;  ///< The filters' times are estimated from a sample of their calls.

    void add(const Counts& other);
};

/// Of a streamed scene: what is not in the world at all, by the stage that would have culled it.
using Withheld = PerStage<Amount>;

struct StepLog;

struct Frame {
    std::vector<Draw> draws;  ///< Roughly front to back, blended ones included.
    Counts counts;
    Withheld withheld;  ///< It joins the counts when they are closed, and outlasts clear().

    /// Filled only while `logRemovals` is set. What is neither drawn nor removed here was culled by occlusion.
    std::vector<Removal> removals;
    bool logRemovals = false;

    /// Narrowed only while `narrowSky` is set.
    SkyArea sky;
    bool narrowSky = false;

    /// If set, the steps of the frame are added to it.
    StepLog* steps = nullptr;

    /// Counts::cpuMs is filled only while this is set.
    bool timeStages = false;

    void clear() {
        draws.clear();
        sky.setEverywhere();
        removals.clear();
        counts = {};
    }

    /// Counts what is drawn, and gives the occlusion stage what no filter removed and yet is not drawn.
    void closeCounts(const World& world);
};

/// Adds to a frame's counts those that the GPU made. It waits if the GPU has not finished that frame.
using LateCounts = std::function<void(Counts&)>;

/// A frame's counts, which may be asked for after the frame itself is gone.
class PendingCounts {
public:
    PendingCounts(const Frame& frame, const World& world, LateCounts late = {});

    /// What the CPU has counted.
    const Counts& soFar() const { return counts_; }

    /// As after Frame::closeCounts().
    Counts complete() const;

private:
    Counts counts_;
    Withheld withheld_;
    LateCounts late_;
    uint64_t triangles_;
    uint64_t clusters_;
};

}  // namespace sightline
