#include "culling/frame.h"

#include <algorithm>

namespace sightline {

void Counts::add(const Counts& other) {
    for (const Stage stage : kStages) {
        trianglesCulled[stage] += other.trianglesCulled[stage];
        clustersCulled[stage] += other.clustersCulled[stage];
        cpuMs[stage] += other.cpuMs[stage];
    }
    trianglesDrawn += other.trianglesDrawn;
    clustersDrawn += other.clustersDrawn;
    nodesVisited += other.nodesVisited;
    planeTests += other.planeTests;
    draws += other.draws;
    queries += other.queries;
    waits += other.waits;
}

void Frame::closeCounts(const World& world) {
    counts.clustersDrawn = 0;
    counts.trianglesDrawn = 0;
    for (const Draw& draw : draws) {
        if (changeOf(draw.transition) == Change::Overlay) continue;
        ++counts.clustersDrawn;
        counts.trianglesDrawn += draw.triangles.count();
    }

    const auto giveRest = [](PerStage<uint64_t>& culled, uint64_t drawn, uint64_t total) {
        culled[Stage::Occlusion] = 0;
        uint64_t accounted = drawn;
        for (const uint64_t count : culled.values) accounted += count;
        culled[Stage::Occlusion] = total - std::min(total, accounted);
    };
    giveRest(counts.trianglesCulled, counts.trianglesDrawn, world.triangleCount());
    giveRest(counts.clustersCulled, counts.clustersDrawn, world.clusterCount());
}

}  // namespace sightline
