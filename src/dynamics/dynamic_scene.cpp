#include "dynamics/dynamic_scene.h"

#include <glm/gtc/matrix_transform.hpp>

#include <algorithm>
#include <utility>

#include "base/stopwatch.h"
#include "dynamics/caps.h"

namespace sightline {
namespace {

/// An animation hides a thing by scaling it to nothing.
bool canBePlaced(const mat4x3& transform) {
    constexpr float kFarthestPlace = 1e15f;
    return std::isnormal(glm::determinant(mat3(transform))) &&
           glm::length(transform[0] + transform[1] + transform[2]) + glm::length(transform[3]) < kFarthestPlace;
}

}  // namespace

void DynamicScene::listInstances() {
    if (std::exchange(listed_, true)) return;
    for (uint32_t index = 0; index < scene_.instances.size(); ++index) {
        const Instance& instance = scene_.instances[index];
        if (!scene_.pages.empty() && scene_.meshes[scene_.meshOf(instance)].outline != 0) continue;
        if (instance.object == kNone) {
            std::vector<uint32_t>& objects = merged_[index];
            std::ranges::unique_copy(scene_.chunkOf(instance).owners, std::back_inserter(objects));
            std::ranges::sort(objects);
            objects.erase(std::unique(objects.begin(), objects.end()), objects.end());
        } else {
            (scene_.animated(instance)                       ? animated_
             : scene_.objects[instance.object].door != kNone ? doors_
                                                             : still_)
                .push_back(index);
        }
    }
}

/// Nothing if it stands at rest.
std::optional<dmat4> DynamicScene::displacementOf(const Object& object) const {
    std::optional<dmat4> displacement;
    if (object.motion < displacements_.size()) displacement = displacements_[object.motion];
    if (const float swing = state_.swingOf(object.door); swing > 0 && scene_.doors[object.door].hinged()) {
        const Door& door = scene_.doors[object.door];
        displacement = glm::translate(
            glm::rotate(glm::translate(displacement.value_or(dmat4(1)), door.hinge), swing * door.swing, door.axis),
            -door.hinge);
    }
    return displacement;
}

Aabb DynamicScene::boxOf(uint32_t object) const {
    const std::optional<dmat4> displacement = displacementOf(scene_.objects[object]);
    const Aabb& box = scene_.objects[object].box;
    return displacement && !box.empty() ? transformed(box, mat4x3(*displacement)) : box;
}

void DynamicScene::place(World::Editor& editor, uint32_t index) const {
    const Instance& instance = scene_.instances[index];
    const Object& object = scene_.objects[instance.object];
    const std::optional<dmat4> displacement = displacementOf(object);
    const mat4x3 transform =
        displacement ? mat4x3(*displacement * dmat4(mat4(instance.transform))) : instance.transform;
    const bool vanished = state_.swingOf(object.door) > 0 && !scene_.doors[object.door].hinged();
    const bool hidden = state_.hides(instance.object) || vanished || (displacement && !canBePlaced(transform));
    if (hidden == world_.shown(index)) editor.setHidden(world_.handleOf(index), hidden);
    if (!hidden && transform != world_.instance(index).transform) editor.move(world_.handleOf(index), transform);
}

void DynamicScene::remove(World::Editor& editor, const Addition& addition) {
    editor.remove(addition.handle);
    editor.dropChunk(addition.chunk);
}

void DynamicScene::hideMerged(World::Editor& editor, uint32_t index, const SceneState& before) {
    const std::vector<uint32_t>& objects = merged_.at(index);
    if (std::ranges::all_of(objects, [&](uint32_t object) { return state_.hides(object) == before.hides(object); }))
        return;
    if (const auto old = remainders_.extract(index)) remove(editor, old.mapped());

    const Instance& instance = scene_.instances[index];
    std::vector<Aabb> vacated;
    for (const uint32_t object : objects) {
        if (state_.hides(object)) vacated.push_back(scene_.objects[object].box);
    }
    editor.setHidden(world_.handleOf(index), !vacated.empty());
    if (!vacated.empty() && vacated.size() < objects.size()) {
        const uint32_t chunk = editor.addChunk(withoutObjects(scene_.chunks[instance.chunk], state_.hidden));
        remainders_[index] = {chunk, editor.add(chunk, instance.transform)};
    }
    editor.setVacated(world_.handleOf(index), std::move(vacated));
}

/// What is animated gets no cap, since that would have to be made in every frame.
void DynamicScene::renewCaps(World::Editor& editor) {
    if (caps_) remove(editor, *caps_);
    caps_.reset();
    if (!state_.caps || state_.sections.empty()) return;
    const Stopwatch watch;
    std::vector<uint32_t> instances = still_;
    instances.insert(instances.end(), doors_.begin(), doors_.end());
    for (const auto& [index, objects] : merged_) instances.push_back(index);
    for (const auto& [index, remainder] : remainders_) instances.push_back(remainder.handle.index);
    std::erase_if(instances, [&](uint32_t index) { return !world_.shown(index); });
    if (SharedChunk caps = makeCaps(world_, instances)) {
        const uint32_t chunk = editor.addChunk(std::move(caps));
        caps_ = {chunk, editor.add(chunk, mat4x3(1))};
    }
    capsMs_ = watch.milliseconds();
}

void DynamicScene::seek(std::optional<double> time) {
    if (std::exchange(state_.time, time) == time || scene_.motion.empty()) return;
    listInstances();
    if (time) scene_.motion.displacementsAt(*time, displacements_);
    if (!time) displacements_.clear();
    world_.change([&](World::Editor& editor) {
        for (const uint32_t index : animated_) place(editor, index);
    });
}

void DynamicScene::apply(const SceneState& state) {
    seek(state.time);
    if (state == state_) return;
    listInstances();
    const SceneState before = std::exchange(state_, state);
    world_.change([&](World::Editor& editor) {
        if (state_.hidden != before.hidden) {
            for (const uint32_t index : still_) place(editor, index);
            for (const auto& [index, objects] : merged_) hideMerged(editor, index, before);
        }
        for (const uint32_t index : animated_) place(editor, index);
        for (const uint32_t index : doors_) place(editor, index);
        std::vector<Plane> planes;
        planes.reserve(state_.sections.size());
        for (const Section& section : state_.sections)
            planes.push_back(Plane::through(section.point - scene_.origin, -section.normal));
        editor.setSections(planes);
        renewCaps(editor);
    });
}

}  // namespace sightline
