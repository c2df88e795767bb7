#include "render/draw_packet.h"

#include <algorithm>
#include <tuple>

#include "gl/driver.h"

namespace sightline {
namespace {

bool isSelected(const Surface& surface, const Draw& draw, Selection selection) {
    const Change change = changeOf(draw.transition);
    if (selection == Selection::All) return change != Change::Overlay;
    // Glass over its other level would be twice as dark, so it changes at once.
    if (surface.alphaMode == AlphaMode::Blend) return selection == Selection::Blended && change != Change::Overlay;
    return selection == (change >= Change::Fade ? Selection::Fading : Selection::Solid);
}

/// A surface's states in each page: mirrored or not, and changing level or not.
constexpr uint32_t kStatesPerSurface = 4;

}  // namespace

DrawRecord recordOf(const Instance& instance, const View& view, uint32_t tag, uint32_t transition) {
    const mat4x3& m = instance.transform;
    const vec3 fromEye = dvec3(m[3]) - view.eye;
    return {{vec4(m[0].x, m[1].x, m[2].x, fromEye.x), vec4(m[0].y, m[1].y, m[2].y, fromEye.y),
             vec4(m[0].z, m[1].z, m[2].z, fromEye.z)},
            tag,
            transition};
}

void DrawPacket::load(const ChunkBuffers& chunks, const View& view, const DrawList& list, Selection selection) {
    chunks_ = &chunks;
    view_ = &view;
    batches_.clear();
    commands_.clear();
    records_.clear();
    indices_.clear();
    scissors_.clear();
    scissor_ = list.scissor;
    tagged_ = !list.tags.empty();
    if (selection == Selection::Blended) {
        addBackToFront(list);
    } else {
        sortByState(list.draws, selection);
        addInOrder(list);
    }
    upload();
}

/// A counting sort. States come in the order in which they are first met, so the nearest things are still drawn first.
void DrawPacket::sortByState(std::span<const Draw> draws, Selection selection) {
    const World& world = chunks_->world();
    const std::vector<Surface>& surfaces = world.scene().surfaces;
    const uint32_t pages = chunks_->pageCount();
    statePlaces_.resize(surfaces.size() * pages * kStatesPerSurface);
    statesMet_.clear();
    stateOf_.clear();
    ownsIndices_ = false;
    for (const Draw& draw : draws) {
        const Cluster& cluster = world.clusterOf(draw);
        const bool selected = isSelected(surfaces[cluster.surface], draw, selection);
        const uint32_t state = world.instance(draw.instance).mirrored + (draw.transition != 0 ? 2 : 0);
        stateOf_.push_back(
            selected ? (cluster.surface * pages + chunks_->locationOf(draw.chunk).page) * kStatesPerSurface + state
                     : kNone);
        if (!selected) continue;
        if (statePlaces_[stateOf_.back()]++ == 0) statesMet_.push_back(stateOf_.back());
        ownsIndices_ = ownsIndices_ || draw.triangles != TriangleMask::firstN(cluster.triangleCount);
    }

    uint32_t total = 0;
    for (const uint32_t state : statesMet_) total += std::exchange(statePlaces_[state], total);
    order_.resize(total);
    for (uint32_t i = 0; i < draws.size(); ++i) {
        if (stateOf_[i] != kNone) order_[statePlaces_[stateOf_[i]]++] = i;
    }
    for (const uint32_t state : statesMet_) statePlaces_[state] = 0;
}

void DrawPacket::addInOrder(const DrawList& list) {
    if (ownsIndices_) {
        size_t triangles = 0;
        for (const uint32_t i : order_) triangles += list.draws[i].triangles.count();
        indices_.resize(triangles * 3);
    }
    uint32_t* next = indices_.data();
    for (const uint32_t i : order_) {
        const Draw& draw = list.draws[i];
        const Chunk& chunk = chunks_->world().chunk(draw.chunk);
        const uint32_t inChunk = chunk.clusters[draw.cluster].firstTriangle * 3;
        uint32_t firstIndex = chunks_->locationOf(draw.chunk).firstIndex + inChunk;
        if (ownsIndices_) {
            const uint32_t* source = &chunk.indices[inChunk];
            firstIndex = static_cast<uint32_t>(next - indices_.data());
            draw.triangles.forEach([&](uint32_t triangle) { next = std::copy_n(source + triangle * 3, 3, next); });
        }
        if (tagged_) lastInstance_ = kNone;
        add(list, i, firstIndex, draw.triangles.count() * 3);
    }
}

void DrawPacket::addBackToFront(const DrawList& list) {
    const World& world = chunks_->world();
    ownsIndices_ = true;
    sorted_.clear();
    for (uint32_t i = 0; i < list.draws.size(); ++i) {
        const Draw& draw = list.draws[i];
        if (!isSelected(world.surfaceOf(draw), draw, Selection::Blended)) continue;
        const Chunk& chunk = world.chunk(draw.chunk);
        const uint32_t first = chunk.clusters[draw.cluster].firstTriangle;
        const mat4x3& transform = world.instance(draw.instance).transform;
        draw.triangles.forEach([&](uint32_t place) {
            const auto [a, b, c] = chunk.corners(first + place);
            const vec3 toCentre = transform * vec4((a + b + c) / 3.0f, 1) - vec3(view_->eye);
            const float distance = glm::dot(toCentre, view_->orthographic ? view_->forward : toCentre);
            sorted_.push_back({distance, draw.instance, draw.chunk, first + place, i});
        });
    }
    // Ties are broken by identity, so that the order does not depend on the pipeline.
    std::ranges::sort(sorted_, std::greater(),
                      [](const SortedTriangle& t) { return std::tuple(t.distance, t.instance, t.chunk, t.triangle); });
    for (const SortedTriangle& triangle : sorted_) {
        add(list, triangle.draw, static_cast<uint32_t>(indices_.size()), 3);
        const uint32_t* source = &world.chunk(triangle.chunk).indices[size_t{triangle.triangle} * 3];
        indices_.insert(indices_.end(), source, source + 3);
    }
}

void DrawPacket::add(const DrawList& list, uint32_t index, uint32_t firstIndex, uint32_t count) {
    const Draw& draw = list.draws[index];
    const Instance& instance = chunks_->world().instance(draw.instance);
    const ChunkBuffers::Location& location = chunks_->locationOf(draw.chunk);
    const uint32_t surface = chunks_->world().clusterOf(draw).surface;
    const uint32_t tag = tagged_ ? list.tags[index] : 0;
    const auto baseVertex = static_cast<int32_t>(location.firstVertex);
    const bool mirrored = instance.mirrored != 0;
    const Change change = changeOf(draw.transition);
    if (batches_.empty() || batches_.back().page != location.page || batches_.back().surface != surface ||
        batches_.back().mirrored != mirrored || batches_.back().change != change) {
        batches_.push_back({location.page, surface, mirrored, change, static_cast<uint32_t>(commands_.size()), 0});
    } else if (draw.instance == lastInstance_ && list.scissors.empty() && tag == records_.back().tag &&
               draw.transition == records_.back().transition && baseVertex == commands_.back().baseVertex &&
               firstIndex == commands_.back().firstIndex + commands_.back().indexCount) {
        commands_.back().indexCount += count;
        return;
    }
    commands_.push_back({.indexCount = count, .firstIndex = firstIndex, .baseVertex = baseVertex});
    records_.push_back(recordOf(instance, *view_, tag, draw.transition));
    if (!list.scissors.empty()) scissors_.push_back(list.scissors[index]);
    ++batches_.back().commandCount;
    lastInstance_ = draw.instance;
}

void DrawPacket::upload() {
    const bool indirect = gl::driver().multiDrawIndirect;
    const auto firstIndex = static_cast<uint32_t>(indexBuffer_.write(indices_));
    auto record = static_cast<uint32_t>(indirect ? recordBuffer_.write(records_) : 0);
    for (DrawCommand& command : commands_) {
        command.firstIndex += firstIndex;
        command.baseInstance = record++;
    }
    if (indirect) firstCommandInBuffer_ = commandBuffer_.write(commands_);
}

}  // namespace sightline
