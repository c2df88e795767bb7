#include "render/draw_packet.h"

#include <algorithm>
#include <tuple>

#include "gl/driver.h"

namespace sightline {
namespace {

bool isBlended(const Scene& scene, const Cluster& cluster) {
    return scene.surfaces[cluster.surface].alphaMode == AlphaMode::Blend;
}

bool isSelected(const Scene& scene, const Draw& draw, Selection selection) {
    const Change change = changeOf(draw.transition);
    if (selection == Selection::All) return change != Change::Overlay;
    // Glass over its other level would be twice as dark, so it changes at once.
    if (isBlended(scene, scene.clusters[draw.cluster]))
        return selection == Selection::Blended && change != Change::Overlay;
    return selection == (change >= Change::Fade ? Selection::Fading : Selection::Solid);
}

/// A surface's states: mirrored or not, and changing level or not.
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

void DrawPacket::load(const Scene& scene, const View& view, std::span<const Draw> draws, Selection selection,
                      std::span<const uint32_t> tags) {
    batches_.clear();
    commands_.clear();
    records_.clear();
    indices_.clear();
    tagged_ = !tags.empty();
    if (selection == Selection::Blended) {
        addBackToFront(scene, view, draws, tags);
    } else {
        sortByState(scene, draws, selection);
        addInOrder(scene, view, draws, tags);
    }
    upload();
}

void DrawPacket::loadApart(const Scene& scene, const View& view, std::span<const Draw> draws) {
    apart_ = true;
    load(scene, view, draws, Selection::Solid);
    apart_ = false;
}

/// A counting sort. States come in the order in which they are first met, so the nearest things are still drawn first.
void DrawPacket::sortByState(const Scene& scene, std::span<const Draw> draws, Selection selection) {
    statePlaces_.resize(scene.surfaces.size() * kStatesPerSurface);
    statesMet_.clear();
    stateOf_.clear();
    ownsIndices_ = false;
    for (const Draw& draw : draws) {
        const Cluster& cluster = scene.clusters[draw.cluster];
        const bool selected = isSelected(scene, draw, selection);
        const uint32_t state = scene.instances[draw.instance].mirrored + (draw.transition != 0 ? 2 : 0);
        stateOf_.push_back(selected ? cluster.surface * kStatesPerSurface + state : kNone);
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

void DrawPacket::addInOrder(const Scene& scene, const View& view, std::span<const Draw> draws,
                            std::span<const uint32_t> tags) {
    if (ownsIndices_) {
        size_t triangles = 0;
        for (const uint32_t i : order_) triangles += draws[i].triangles.count();
        indices_.resize(triangles * 3);
    }
    uint32_t* next = indices_.data();
    for (const uint32_t i : order_) {
        const Draw& draw = draws[i];
        uint32_t firstIndex = scene.clusters[draw.cluster].firstTriangle * 3;
        if (ownsIndices_) {
            const uint32_t* source = &scene.indices[firstIndex];
            firstIndex = static_cast<uint32_t>(next - indices_.data());
            draw.triangles.forEach([&](uint32_t triangle) { next = std::copy_n(source + triangle * 3, 3, next); });
        }
        if (tagged_ || apart_) lastInstance_ = kNone;
        add(scene, view, draw, tagged_ ? tags[i] : 0, firstIndex, draw.triangles.count() * 3);
    }
}

void DrawPacket::addBackToFront(const Scene& scene, const View& view, std::span<const Draw> draws,
                                std::span<const uint32_t> tags) {
    ownsIndices_ = true;
    sorted_.clear();
    for (uint32_t i = 0; i < draws.size(); ++i) {
        const Cluster& cluster = scene.clusters[draws[i].cluster];
        if (!isSelected(scene, draws[i], Selection::Blended)) continue;
        const mat4x3& transform = scene.instances[draws[i].instance].transform;
        draws[i].triangles.forEach([&](uint32_t place) {
            const auto [a, b, c] = scene.corners(cluster.firstTriangle + place);
            const vec3 toCentre = transform * vec4((a + b + c) / 3.0f, 1) - vec3(view.eye);
            const float distance = glm::dot(toCentre, view.orthographic ? view.forward : toCentre);
            sorted_.push_back({distance, draws[i].instance, cluster.firstTriangle + place, i});
        });
    }
    // Ties are broken by identity, so that the order does not depend on the pipeline.
    std::ranges::sort(sorted_, std::greater(),
                      [](const SortedTriangle& t) { return std::tuple(t.distance, t.instance, t.triangle); });
    for (const SortedTriangle& triangle : sorted_) {
        add(scene, view, draws[triangle.draw], tagged_ ? tags[triangle.draw] : 0,
            static_cast<uint32_t>(indices_.size()), 3);
        const uint32_t* source = &scene.indices[size_t{triangle.triangle} * 3];
        indices_.insert(indices_.end(), source, source + 3);
    }
}

void DrawPacket::add(const Scene& scene, const View& view, const Draw& draw, uint32_t tag, uint32_t firstIndex,
                     uint32_t count) {
    const Instance& instance = scene.instances[draw.instance];
    const uint32_t surface = scene.clusters[draw.cluster].surface;
    const bool mirrored = instance.mirrored != 0;
    const Change change = changeOf(draw.transition);
    if (batches_.empty() || batches_.back().surface != surface || batches_.back().mirrored != mirrored ||
        batches_.back().change != change) {
        batches_.push_back({surface, mirrored, change, static_cast<uint32_t>(commands_.size()), 0});
    } else if (draw.instance == lastInstance_ && tag == records_.back().tag &&
               draw.transition == records_.back().transition &&
               firstIndex == commands_.back().firstIndex + commands_.back().indexCount) {
        commands_.back().indexCount += count;
        return;
    }
    commands_.push_back({.indexCount = count, .firstIndex = firstIndex});
    records_.push_back(recordOf(instance, view, tag, draw.transition));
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
