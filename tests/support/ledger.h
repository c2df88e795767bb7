// A frame gives its occlusion stage whatever is left of the scene's total, so its counts add up whatever has happened.
// This counts every cluster of the scene by itself, from the frame's draws and removals, and holds the counts to that.
#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "culling/frame.h"
#include "spatial/world.h"

namespace sightline::test {

/// The triangles that are drawn, and those that any stage has culled.
inline uint64_t accountedFor(const Counts& counts) {
    uint64_t triangles = counts.trianglesDrawn;
    for (const Stage stage : kStages) triangles += counts.trianglesCulled[stage];
    return triangles;
}

class Ledger {
public:
    /// The frame needs Frame::logRemovals, and no level of detail.
    Ledger(const Hierarchy& hierarchy, const Frame& frame) : counts_(frame.counts) {
        const World& world = hierarchy.world;
        for (uint32_t instance = 0; instance < world.instanceSlots(); ++instance) {
            firstEntries_.push_back(entries_.size());
            if (!world.shown(instance)) continue;
            for (const Cluster& cluster : world.chunkOf(instance).clusters) entries_.push_back({cluster.triangleCount});
        }
        for (const Draw& draw : frame.draws) {
            Entry& entry = entryOf(draw.instance, draw.cluster);
            entry.drawn += draw.triangles.count();
            ++entry.mentions;
        }
        for (const Removal& removal : frame.removals) {
            const auto enter = [&](const Item& item) {
                forEachCluster(hierarchy.nodesOf(item.instance), item.chunkNode, [&](uint32_t cluster) {
                    Entry& entry = entryOf(item.instance, cluster);
                    entry.stage = removal.stage;
                    ++entry.mentions;
                });
            };
            if (removal.instance == kNone) {
                forEachItem(hierarchy.top, removal.node, enter);
            } else {
                enter({removal.instance, removal.node});
            }
        }
    }

    /// What is wrong with the frame's counts, or "". `trimming` is set for each stage that ran and removes single
    /// triangles, which a frame does not list; `occluding` if an occlusion technique ran.
    std::string errors(const PerStage<bool>& trimming, bool occluding) const {
        Counts real;
        uint64_t repeated = 0;
        uint64_t trimmable = 0;  // Left out of drawn clusters, or of those that a trimming stage removed.
        for (const Entry& entry : entries_) {
            repeated += entry.mentions > 1 ? 1 : 0;
            real.trianglesDrawn += entry.drawn;
            ++(entry.drawn > 0 ? real.clustersDrawn : real.clustersCulled[entry.stage]);
            const bool mayBeTrimmed = entry.drawn > 0 || trimming[entry.stage];
            (mayBeTrimmed ? trimmable : real.trianglesCulled[entry.stage]) += entry.triangles - entry.drawn;
        }

        std::string text;
        const auto expect = [&](std::string_view what, uint64_t reported, uint64_t counted) {
            if (reported != counted) text += fmt::format("{}: {} reported, {} counted. ", what, reported, counted);
        };
        expect("clusters drawn or removed more than once", 0, repeated);
        expect("triangles drawn", counts_.trianglesDrawn, real.trianglesDrawn);
        expect("clusters drawn", counts_.clustersDrawn, real.clustersDrawn);
        if (!occluding) expect("triangles culled with no occlusion", counts_.trianglesCulled[Stage::Occlusion], 0);

        // A trimming stage may have taken single triangles from any cluster that the occlusion stage hid afterwards.
        uint64_t reportedTogether = 0;
        for (const Stage stage : kStages) {
            expect(fmt::format("clusters of {}", stageName(stage)), counts_.clustersCulled[stage],
                   real.clustersCulled[stage]);
            if (trimming[stage] || stage == Stage::Occlusion) {
                reportedTogether += counts_.trianglesCulled[stage];
            } else {
                expect(fmt::format("triangles of {}", stageName(stage)), counts_.trianglesCulled[stage],
                       real.trianglesCulled[stage]);
            }
        }
        expect("triangles hidden or trimmed", reportedTogether, real.trianglesCulled[Stage::Occlusion] + trimmable);
        return text;
    }

private:
    /// One cluster of one instance.
    struct Entry {
        uint32_t triangles = 0;
        uint32_t drawn = 0;
        uint32_t mentions = 0;
        Stage stage = Stage::Occlusion;
    };

    Entry& entryOf(uint32_t instance, uint32_t cluster) { return entries_[firstEntries_[instance] + cluster]; }

    Counts counts_;
    std::vector<size_t> firstEntries_;
    std::vector<Entry> entries_;
};

}  // namespace sightline::test
