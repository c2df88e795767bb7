#include "render/draw_packet.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <bit>
#include <tuple>

#include "base/prefetch.h"
#include "gl/driver.h"
#include "render/flush_pacer.h"

namespace sightline {
namespace {

bool isSelected(const Surface& surface, const Draw& draw, Selection selection) {
    const Change change = changeOf(draw.transition);
    if (selection == Selection::All) return change != Change::Overlay;
    // Glass over its other level would be twice as dark, so it changes at once.
    if (surface.alphaMode == AlphaMode::Blend) return selection == Selection::Blended && change != Change::Overlay;
    return selection == (change >= Change::Fade ? Selection::Fading : Selection::Solid);
}

/// A surface's states in each page: mirrored or not, changing level or not, and with indices of its own or not.
constexpr uint32_t kStatesPerSurface = 8;

/// With more states than this, the order by depth gives way to one that changes the shader seldom.
constexpr size_t kFewStates = 16;

/// A layer repeats the changes of state, which fewer draws do not pay for.
constexpr size_t kLeastLayerDraws = 16;

/// Fewer are sorted sooner than other threads are woken.
constexpr size_t kManyBlendedTriangles = 16384;

/// In a short list few meshes repeat, and its order by depth is worth more.
constexpr size_t kManyCommands = 2048;

/// Indices are fetched this many draws before they are copied.
constexpr size_t kDrawsAhead = 3;

auto shaderKeyOf(const Surface& surface) {
    return std::tuple(surface.alphaMode, surface.image != kNone, surface.twoSided, surface.unlit,
                      surface.emission != vec3(0), static_cast<bool>(surface.maps[kNormalMap]));
}

bool isWhole(const World& world, const Draw& draw) {
    return draw.triangles == TriangleMask::firstN(world.clusterOf(draw).triangleCount);
}

/// A software driver can be flushed only between two commands.
bool mayGrow(const DrawCommand& command) {
    return size_t{command.indexCount} * command.instanceCount < 3 * FlushPacer::kFirstTriangles ||
           !gl::driver().software;
}

}  // namespace

DrawRecord recordOf(const Instance& instance, const View& view, uint32_t tag, uint32_t transition) {
    const mat4x3& m = instance.transform;
    const vec3 fromEye = dvec3(m[3]) - view.eye;
    return {{vec4(m[0].x, m[1].x, m[2].x, fromEye.x), vec4(m[0].y, m[1].y, m[2].y, fromEye.y),
             vec4(m[0].z, m[1].z, m[2].z, fromEye.z)},
            tag,
            transition};
}

void DrawPacket::load(const ChunkBuffers& chunks, const View& view, const DrawList& list, Selection selection,
                      size_t mostLayers) {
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
        findStates(list.draws, selection);
        sortByState(mostLayers);
        addInOrder(list);
        const bool mayJoin = !tagged_ && scissors_.empty() && gl::driver().multiDrawIndirect;
        if (mayJoin && commands_.size() >= kManyCommands) joinInstances();
    }
    upload();
}

bool DrawPacket::ownsIndices(const Draw& draw) const {
    return copiesWholeClusters_ || !isWhole(chunks_->world(), draw);
}

void DrawPacket::findStates(std::span<const Draw> draws, Selection selection) {
    const World& world = chunks_->world();
    const std::vector<Surface>& surfaces = world.scene().surfaces;
    const uint32_t pages = chunks_->pageCount();
    // It only grows, since it still has the counts of the last list's states.
    statePlaces_.resize(std::max(statePlaces_.size(), surfaces.size() * pages * kStatesPerSurface));
    stateOf_.clear();
    // Where many clusters are partial, the whole ones are copied too: they then keep their order, and join into one
    // command.
    const auto partial =
        static_cast<size_t>(std::ranges::count_if(draws, [&](const Draw& draw) { return !isWhole(world, draw); }));
    copiesWholeClusters_ = 4 * partial > draws.size();
    for (const Draw& draw : draws) {
        const Cluster& cluster = world.clusterOf(draw);
        const bool selected = isSelected(surfaces[cluster.surface], draw, selection);
        const uint32_t state = world.instance(draw.instance).mirrored + (draw.transition != 0 ? 2 : 0) +
                               (partial > 0 && ownsIndices(draw) ? 4 : 0);
        stateOf_.push_back(
            selected ? (cluster.surface * pages + chunks_->locationOf(draw.chunk).page) * kStatesPerSurface + state
                     : kNone);
    }
}

/// A counting sort. States come in the order in which they are first met, so the nearest things are still drawn first.
void DrawPacket::sortByState(size_t mostLayers) {
    order_.clear();
    const size_t draws = stateOf_.size();
    countStates(0, draws);
    if (statesMet_.size() > kFewStates) {
        const std::vector<Surface>& surfaces = chunks_->world().scene().surfaces;
        const uint32_t statesEach = kStatesPerSurface * chunks_->pageCount();
        std::ranges::stable_sort(statesMet_, {},
                                 [&](uint32_t state) { return shaderKeyOf(surfaces[state / statesEach]); });
        return placeByState(0, draws);
    }
    const size_t layers = std::min(draws / kLeastLayerDraws, mostLayers);
    if (layers < 2) return placeByState(0, draws);
    for (size_t layer = 0; layer < layers; ++layer) {
        const size_t first = draws * layer / layers;
        const size_t end = draws * (layer + 1) / layers;
        countStates(first, end);
        placeByState(first, end);
    }
}

void DrawPacket::countStates(size_t first, size_t end) {
    for (const uint32_t state : statesMet_) statePlaces_[state] = 0;
    statesMet_.clear();
    for (size_t i = first; i < end; ++i) {
        if (stateOf_[i] != kNone && statePlaces_[stateOf_[i]]++ == 0) statesMet_.push_back(stateOf_[i]);
    }
}

/// Appends the draws that were counted last.
void DrawPacket::placeByState(size_t first, size_t end) {
    auto total = static_cast<uint32_t>(order_.size());
    for (const uint32_t state : statesMet_) total += std::exchange(statePlaces_[state], total);
    order_.resize(total);
    for (size_t i = first; i < end; ++i) {
        if (stateOf_[i] != kNone) order_[statePlaces_[stateOf_[i]]++] = static_cast<uint32_t>(i);
    }
}

void DrawPacket::addInOrder(const DrawList& list) {
    for (size_t k = 0; k < order_.size(); ++k) {
        if (k + kDrawsAhead < order_.size()) prefetchIndices(list.draws[order_[k + kDrawsAhead]]);
        const uint32_t i = order_[k];
        const Draw& draw = list.draws[i];
        const bool copied = ownsIndices(draw);
        const uint32_t firstIndex =
            copied ? static_cast<uint32_t>(indices_.size())
                   : chunks_->locationOf(draw.chunk).firstIndex + 3 * chunks_->world().clusterOf(draw).firstTriangle;
        if (copied) copyIndices(draw);
        if (tagged_) lastInstance_ = kNone;
        add(list, i, firstIndex, draw.triangles.count() * 3, copied);
    }
}

void DrawPacket::prefetchIndices(const Draw& draw) const {
    if (!ownsIndices(draw)) return;
    const World& world = chunks_->world();
    const uint32_t* first = &world.chunk(draw.chunk).indices[size_t{3} * world.clusterOf(draw).firstTriangle];
    draw.triangles.forEach([&](uint32_t place) { prefetch(first + size_t{3} * place + 1); });
}

/// Cut-outs go nearest first: leaves lie many deep within one cluster, and each hidden fragment saves a texture lookup.
void DrawPacket::copyIndices(const Draw& draw) {
    const World& world = chunks_->world();
    const Chunk& chunk = world.chunk(draw.chunk);
    const uint32_t firstTriangle = world.clusterOf(draw).firstTriangle;
    std::array<uint32_t, size_t{3} * kMaxClusterTriangles> copy;
    uint32_t* next = copy.data();
    const auto append = [&](uint32_t place) {
        const uint32_t* source = &chunk.indices[size_t{3} * (firstTriangle + place)];
        for (uint32_t corner = 0; corner < 3; ++corner) *next++ = source[corner];
    };
    if (world.surfaceOf(draw).alphaMode == AlphaMode::Mask) {
        const vec3 away = view_->forward * mat3(world.instance(draw.instance).transform);
        byDepth_.clear();
        draw.triangles.forEach([&](uint32_t place) {
            const auto [a, b, c] = chunk.corners(firstTriangle + place);
            byDepth_.emplace_back(glm::dot(away, a + b + c), place);
        });
        std::ranges::sort(byDepth_);
        for (const auto& [depth, place] : byDepth_) append(place);
    } else {
        draw.triangles.forEach(append);
    }
    indices_.insert(indices_.end(), copy.data(), next);
}

void DrawPacket::addBackToFront(const DrawList& list) {
    const World& world = chunks_->world();
    order_.clear();
    firstSorted_.assign(1, 0);
    for (uint32_t i = 0; i < list.draws.size(); ++i) {
        if (!isSelected(world.surfaceOf(list.draws[i]), list.draws[i], Selection::Blended)) continue;
        order_.push_back(i);
        firstSorted_.push_back(firstSorted_.back() + list.draws[i].triangles.count());
    }
    sorted_.resize(firstSorted_.back());
    const auto measure = [&](size_t selected) {
        const Draw& draw = list.draws[order_[selected]];
        const Chunk& chunk = world.chunk(draw.chunk);
        const uint32_t first = chunk.clusters[draw.cluster].firstTriangle;
        const mat4x3& transform = world.instance(draw.instance).transform;
        uint32_t next = firstSorted_[selected];
        draw.triangles.forEach([&](uint32_t place) {
            const auto [a, b, c] = chunk.corners(first + place);
            const vec3 toCentre = transform * vec4((a + b + c) / 3.0f, 1) - vec3(view_->eye);
            const float distance = glm::dot(toCentre, view_->orthographic ? view_->forward : toCentre);
            sorted_[next++] = {distance, draw.instance, draw.chunk, first + place, order_[selected]};
        });
    };
    // Ties are broken by identity, so that the order does not depend on the pipeline.
    const auto isFarther = [](const SortedTriangle& a, const SortedTriangle& b) {
        return std::tie(a.distance, a.instance, a.chunk, a.triangle) >
               std::tie(b.distance, b.instance, b.chunk, b.triangle);
    };
    if (sorted_.size() >= kManyBlendedTriangles) {
        tbb::parallel_for(size_t{0}, order_.size(), measure);
        tbb::parallel_sort(sorted_.begin(), sorted_.end(), isFarther);
    } else {
        for (size_t i = 0; i < order_.size(); ++i) measure(i);
        std::ranges::sort(sorted_, isFarther);
    }
    for (const SortedTriangle& triangle : sorted_) {
        add(list, triangle.draw, static_cast<uint32_t>(indices_.size()), 3, true);
        const uint32_t* source = &world.chunk(triangle.chunk).indices[size_t{triangle.triangle} * 3];
        indices_.insert(indices_.end(), source, source + 3);
    }
}

void DrawPacket::add(const DrawList& list, uint32_t index, uint32_t firstIndex, uint32_t count, bool ownsIndices) {
    const Draw& draw = list.draws[index];
    const Instance& instance = chunks_->world().instance(draw.instance);
    const ChunkBuffers::Location& location = chunks_->locationOf(draw.chunk);
    const uint32_t surface = chunks_->world().clusterOf(draw).surface;
    const uint32_t tag = tagged_ ? list.tags[index] : 0;
    const auto baseVertex = static_cast<int32_t>(location.firstVertex);
    const bool mirrored = instance.mirrored != 0;
    const Change change = changeOf(draw.transition);
    if (batches_.empty() || batches_.back().page != location.page || batches_.back().surface != surface ||
        batches_.back().mirrored != mirrored || batches_.back().change != change ||
        batches_.back().ownsIndices != ownsIndices) {
        batches_.push_back(
            {location.page, surface, mirrored, change, ownsIndices, static_cast<uint32_t>(commands_.size()), 0});
    } else if (draw.instance == lastInstance_ && list.scissors.empty() && tag == records_.back().tag &&
               draw.transition == records_.back().transition && baseVertex == commands_.back().baseVertex &&
               firstIndex == commands_.back().firstIndex + commands_.back().indexCount && mayGrow(commands_.back())) {
        commands_.back().indexCount += count;
        return;
    }
    commands_.push_back({.indexCount = count, .firstIndex = firstIndex, .baseVertex = baseVertex});
    records_.push_back(recordOf(instance, *view_, tag, draw.transition));
    if (!list.scissors.empty()) scissors_.push_back(list.scissors[index]);
    ++batches_.back().commandCount;
    lastInstance_ = draw.instance;
}

/// Within a batch, the commands with the same indices become one instanced command, in the place of the nearest.
void DrawPacket::joinInstances() {
    // A command that loses its place in the table to another is only joined less.
    joinedByHash_.assign(std::bit_ceil(commands_.size()), kNone);
    joinedInto_.resize(commands_.size());
    uint32_t kept = 0;
    for (DrawBatch& batch : batches_) {
        const uint32_t first = std::exchange(batch.firstCommand, kept);
        for (uint32_t i = first; i < first + batch.commandCount; ++i) {
            const DrawCommand command = commands_[i];
            uint32_t& known = joinedByHash_[((command.firstIndex + 31 * command.indexCount) * 0x9e3779b1U >> 8) &
                                            (joinedByHash_.size() - 1)];
            if (known >= batch.firstCommand && known < kept && commands_[known].firstIndex == command.firstIndex &&
                commands_[known].indexCount == command.indexCount && mayGrow(commands_[known])) {
                ++commands_[known].instanceCount;
            } else {
                commands_[known = kept++] = command;
            }
            joinedInto_[i] = known;
        }
        batch.commandCount = kept - batch.firstCommand;
    }
    commands_.resize(kept);

    uint32_t next = 0;
    for (DrawCommand& command : commands_) command.baseInstance = std::exchange(next, next + command.instanceCount);
    joinedRecords_.resize(records_.size());
    for (size_t i = 0; i < records_.size(); ++i) joinedRecords_[commands_[joinedInto_[i]].baseInstance++] = records_[i];
    records_.swap(joinedRecords_);
}

void DrawPacket::upload() {
    const bool indirect = gl::driver().multiDrawIndirect;
    const auto firstIndex = static_cast<uint32_t>(indexBuffer_.write(indices_));
    auto record = static_cast<uint32_t>(indirect ? recordBuffer_.write(records_) : 0);
    for (const DrawBatch& batch : batches_) {
        for (DrawCommand& command : std::span(commands_).subspan(batch.firstCommand, batch.commandCount)) {
            if (batch.ownsIndices) command.firstIndex += firstIndex;
            command.baseInstance = std::exchange(record, record + command.instanceCount);
        }
    }
    if (indirect) firstCommandInBuffer_ = commandBuffer_.write(commands_);
}

}  // namespace sightline
