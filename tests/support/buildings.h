// Small buildings for the tests of cells, portals and shafts.
#pragma once

#include <glm/gtc/matrix_transform.hpp>

#include <string>

#include "support/shapes.h"

namespace sightline::test {

inline void turn(Model& model, double degrees) {
    const dmat4 rotation = glm::rotate(dmat4(1), glm::radians(degrees), {0, 1, 0});
    for (ModelInstance& instance : model.instances) instance.transform = rotation * instance.transform;
    for (ModelPortal& portal : model.portals) {
        for (dvec3& point : portal.points) point = dmat3(rotation) * point;
    }
}

/// Rooms of 5 by 3 by 6 in a row along x from the origin, each with a ball in it. Walls are boxes 0.2 thick. The door
/// after an even room is at z from 1 to 2, and after an odd one from 4 to 5. With `authored`, rooms are named r0, r1...
inline Model rowOfRooms(int count, bool authored = false, Sidedness sidedness = Sidedness::One) {
    Model model;
    model.name = "row of rooms";
    addMaterial(model, {0.7f, 0.7f, 0.7f, 1}, sidedness);
    addBox(model, {-0.2f, 0, 0}, {0, 3, 6});
    size_t named = 0;
    for (int room = 0; room < count; ++room) {
        const auto x = static_cast<float>(5 * room);
        const float door = room % 2 == 0 ? 1 : 4;
        const bool last = room == count - 1;
        addBox(model, {x, -0.2f, 0}, {x + 5, 0, 6});
        addBox(model, {x, 3, 0}, {x + 5, 3.2f, 6});
        addBox(model, {x, 0, -0.2f}, {x + 5, 3, 0});
        addBox(model, {x, 0, 6}, {x + 5, 3, 6.2f});
        addBox(model, {x + 4.8f, 0, 0}, {x + 5, 3, door});
        addBox(model, {x + 4.8f, last ? 0 : 2, door}, {x + 5, 3, door + 1});
        addBox(model, {x + 4.8f, 0, door + 1}, {x + 5, 3, 6});
        addBall(model, {x + 2.5f, 1, 3}, 0.4f, 8);
        if (!authored) continue;
        model.rooms.push_back("r" + std::to_string(room));
        for (; named < model.instances.size(); ++named) model.instances[named].room = room;
        if (last) continue;
        const double at = x + 4.9;
        model.portals.push_back({static_cast<uint32_t>(room),
                                 "r" + std::to_string(room + 1),
                                 {{at, 0, door}, {at, 2, door + 1}, {at, 2, door}, {at, 0, door + 1}}});
    }
    return model;
}

/// A house with no floor, whose four walls and roof are five meshes.
inline void addLooseHouse(Model& model, const vec3& min, const vec3& max, uint32_t material, bool roofed = true) {
    const std::array<vec2, 4> plan = {{{min.x, max.z}, {max.x, max.z}, {max.x, min.z}, {min.x, min.z}}};
    const auto at = [&](int corner, float y) { return vec3(plan[corner % 4].x, y, plan[corner % 4].y); };
    for (int i = 0; i < 4; ++i)
        addQuad(model, at(i, min.y), at(i + 1, min.y), at(i + 1, max.y), at(i, max.y), material);
    if (roofed) addQuad(model, at(0, max.y), at(1, max.y), at(2, max.y), at(3, max.y), material);
}

}  // namespace sightline::test
