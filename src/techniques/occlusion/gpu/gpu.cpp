// After Haar and Aaltonen 2015, "GPU-Driven Rendering Pipelines". Instances and then their clusters meet the frustum,
// detail and back-face tests. The first pass draws what was visible a frame ago, or is large. All else is tested
// against a pyramid of that depth, of this very frame, so a bad guess costs time and never a pixel. The CPU sends only
// the view.
#include "techniques/occlusion/gpu/gpu.h"

#include <algorithm>

#include "culling/traversal.h"
#include "gl/driver.h"
#include "render/scene_renderer.h"
#include "techniques/detail/detail.h"

namespace sightline {

bool GpuCulling::begin(const View& view) {
    status_ = "Off: this driver has no compute shaders";
    if (!gl::driver().compute) return false;
    const World& world = hierarchy_.world;
    if (const std::pair now(world.layoutRevision(), world.chunkRevision()); std::exchange(revisions_, now) != now) {
        parts_.update(hierarchy_, [&](const Chunk& chunk) { return ChunkParts(hierarchy_.scene, chunk); });
        fits_ = GpuTables::fit(world, parts_);
        mostBytes_ = mostStorageBytes();
    }
    status_ = "Off: the scene or the picture is larger than this driver's buffers";
    if (!fits_ || GpuPyramid::mostBytesFor(view.size) > mostBytes_) return false;
    status_ = {};
    return true;
}

/// It makes all three tests whatever the switches say. What a stage that is off would have removed counts as occluded.
void GpuCulling::run(Traversal& traversal, DrawQueue& output) {
    leastPixels_ = 0;
    switchedOn_ = {};
    for (const auto& [filter, stage] : traversal.tests().filters) {
        switchedOn_[stage] = true;
        if (stage == Stage::Detail) leastPixels_ = static_cast<const DetailFilter*>(filter)->pixels();
    }
    output.submit(*this, blendedList_);
}

void GpuCulling::drawWith(SceneRenderer& renderer) {
    if (!kernels_) kernels_ = std::make_unique<GpuKernels>();
    if (!tables_ || !tables_->follow(hierarchy_.world)) {
        tables_.reset();
        tables_ = std::make_unique<GpuTables>(renderer.chunks(), parts_);
    }
    kernels_->begin(*tables_, renderer.view(), leastPixels_);
    kernels_->chooseLikelyVisible(*tables_);
    renderer.issue(tables_->drawsOf(0));
    kernels_->testTheRest(*tables_, renderer.target());
    renderer.issue(tables_->drawsOf(1));
    listBlended(renderer.view());
}

/// Blended triangles must come in the order that every other pipeline gives them. So the CPU lists and sorts those in
/// the frustum, and the GPU leaves out the ones that it has culled.
void GpuCulling::listBlended(const View& view) {
    const World& world = hierarchy_.world;
    const std::array<vec4, kFrustumPlanes> planes = unitPlanesOf(view);
    const auto isOutside = [&](const Aabb& local, const Instance& instance) {
        const Aabb box = transformed(local, instance.transform);
        const vec3 centre = dvec3(box.centre()) - view.eye;
        const float slack = 1e-5f * maxComponent(box.magnitude() + glm::abs(centre));
        return std::ranges::any_of(planes, [&](const vec4& plane) {
            return glm::dot(plane, vec4(centre, 1)) + glm::dot(glm::abs(vec3(plane)), box.size()) / 2 + slack < 0;
        });
    };
    blended_.clear();
    blendedTags_.clear();
    for (const uint32_t item : tables_->itemsWithBlended()) {
        const auto [index, place] = tables_->places()[item];
        const Instance& instance = world.instance(index);
        const std::vector<Node>& nodes = world.chunk(instance.chunk).nodes;
        const ChunkParts::Part& part = parts_[instance.chunk].parts[place];
        if (isOutside(nodes[part.node].box, instance)) continue;
        for (uint32_t i = 0; i < part.leafCount; ++i) {
            const Node& leaf = nodes[parts_[instance.chunk].leaves[part.firstLeaf + i]];
            const Draw draw = wholeCluster(world, index, leaf.first);
            if (world.surfaceOf(draw).alphaMode != AlphaMode::Blend || isOutside(leaf.box, instance)) continue;
            blended_.push_back(draw);
            blendedTags_.push_back(item * kMostPartClusters + i);
        }
    }
    blendedList_ = {.draws = blended_, .tags = blendedTags_, .filter = this};
}

GLuint GpuCulling::filter(const DrawPacket& packet, const gl::Target& /*target*/) {
    return kernels_->filterBlended(packet);
}

LateCounts GpuCulling::lateCounts() {
    if (!tables_) return {};
    return [read = readLater<GpuTally>((*tables_)[GpuBuffer::Work]), on = switchedOn_, items = tables_->places().size(),
            triangles = hierarchy_.world.triangleCount(), clusters = hierarchy_.world.clusterCount()](Counts& counts) {
        const GpuTally tally = read();
        for (size_t i = 0; i < kGpuStages.size(); ++i) {
            if (!on[kGpuStages[i]]) continue;
            const bool frustum = kGpuStages[i] == Stage::Frustum;
            counts.trianglesCulled[kGpuStages[i]] =
                tally.trianglesRemoved[i] + (frustum ? triangles - tally.trianglesInside : 0);
            counts.clustersCulled[kGpuStages[i]] =
                tally.clustersRemoved[i] + (frustum ? clusters - tally.clustersInside : 0);
        }
        counts.trianglesDrawn = tally.trianglesDrawn;
        counts.clustersDrawn = tally.clustersDrawn[0] + tally.clustersDrawn[1];
        counts.nodesVisited = items + tally.clustersTested;
        counts.draws += tally.commandCount;
    };
}

void GpuCulling::settle(Frame& frame) {
    if (!tables_) return;
    std::vector<GpuItem> items(tables_->places().size());
    gl::fetch((*tables_)[GpuBuffer::Items], std::span(items));
    for (size_t i = 0; i < items.size(); ++i) settleItem(items[i], tables_->places()[i], frame);
}

void GpuCulling::settleItem(const GpuItem& item, const GpuTables::Place& place, Frame& frame) const {
    const uint32_t chunk = hierarchy_.world.instance(place.instance).chunk;
    const ChunkParts::Part& part = parts_[chunk].parts[place.part];
    const auto remove = [&](uint32_t node, Stage stage) {
        if (frame.logRemovals && switchedOn_[stage]) frame.removals.push_back({place.instance, chunk, node, stage});
    };
    if (item.verdict < kGpuStages.size()) return remove(part.node, kGpuStages[item.verdict]);
    for (uint32_t i = 0; i < part.leafCount; ++i) {
        const uint32_t leaf = parts_[chunk].leaves[part.firstLeaf + i];
        if ((item.drawn >> i & 1) != 0) {
            frame.draws.push_back(
                wholeCluster(hierarchy_.world, place.instance, hierarchy_.world.chunk(chunk).nodes[leaf].first));
        }
        for (size_t stage = 0; stage < kGpuStages.size(); ++stage) {
            if ((item.removed[stage] >> i & 1) != 0) remove(leaf, kGpuStages[stage]);
        }
    }
}

std::vector<Figure> GpuCulling::figures() const {
    GpuTally tally;
    if (tables_) gl::fetch((*tables_)[GpuBuffer::Work], std::span(&tally, 1));
    return {{"first_pass_clusters", static_cast<double>(tally.clustersDrawn[0])},
            {"second_pass_clusters", static_cast<double>(tally.clustersDrawn[1])},
            {"clusters_tested", static_cast<double>(tally.clustersTested)}};
}

void GpuCulling::sketch(std::string_view /*name*/, SketchLayer& layer) const {
    if (kernels_) sketchDepthPyramid(kernels_->pyramid().fetch(), layer);
}

}  // namespace sightline
