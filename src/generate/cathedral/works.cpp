#include "generate/cathedral/works.h"

#include "generate/cathedral/masonry.h"
#include "generate/kit/textures.h"

namespace sightline::generate {
namespace {

constexpr float kHalfWall = 0.5f;

}  // namespace

Works::Works(Model& target, uint32_t seed)
    : model(target),
      random(seed),
      ashlar(addTexture(model, makeAshlar(random))),
      marble(addTexture(model, makeMarbleFloor(random))),
      glass(addTexture(model, makeStainedGlass(random), true)),
      building(model, {.wall = kHalfWall,
                       .slab = kHalfWall,
                       .meshStep = 1.1f,
                       .textureSize = 4,
                       .exterior = {kWeathered * 1.15f, ashlar}}) {}

uint32_t Works::addRoom(const std::string& name, const vec2& min, const vec2& max, float floor, float top,
                        const vec3& ambient) {
    return building.addRoom({.name = name,
                             .box = {{min.x, floor - kHalfWall, min.y}, {max.x, top, max.y}},
                             .walls = {kLimestone * 1.1f, ashlar},
                             .floor = {vec3(0.85f), marble},
                             .ceiling = {kLimestone * 0.7f},
                             .ambient = ambient});
}

uint32_t Works::meshFor(Part part, Arch arch, int lights) {
    arch.centre = 0;
    const auto [entry, isNew] = shared_.try_emplace({part, {arch.width, arch.sill, arch.spring, arch.rise}});
    if (isNew) {
        entry->second = mesh(part == Part::Archivolt ? makeArchivolt(arch)
                                                     : makeWindow(arch, lights, part == Part::Window ? glass : kMatte));
    }
    return entry->second;
}

void Works::addArchway(uint32_t room, Wall wall, const Arch& arch) {
    const uint32_t other = building.open(room, wall, arch);
    const uint32_t archivolt = meshFor(Part::Archivolt, arch);
    building.place(room, archivolt, building.inside(room, wall, arch.centre));
    building.place(other, archivolt,
                   other == kNone ? building.outside(room, wall, arch.centre)
                                  : building.inside(other, opposite(wall), arch.centre));
}

void Works::addWindow(uint32_t room, Wall wall, const Arch& arch, int lights) {
    building.room(room).openings.push_back({wall, arch, true});
    building.place(room, meshFor(Part::Window, arch, lights),
                   building.inside(room, wall, arch.centre) * pose({0, 0, -kNicheDepth * kHalfWall}));
    building.place(kNone, meshFor(Part::OuterWindow, arch, lights), building.outside(room, wall, arch.centre));
}

void Works::addRoof(const Aabb& box, int axis, float rise, float ridge) {
    const vec3 low(box.min.x, box.max.y, box.min.z);
    vec3 along(0);
    along[axis] = box.size()[axis];
    const vec3 across = box.size() * vec3(1, 0, 1) - along;
    const vec3 top = low + across * ridge + rise * kUp;
    MeshBuilder roof("roof");
    roof.paint(kWeathered).prism({low, low + across, top}, along);
    const int sheets = static_cast<int>(along[axis] / 0.9f);
    for (int i = 0; i < sheets; ++i) {
        const vec3 start = along * share(i, sheets);
        roof.paint(rgb(0x48786c) * random.between(0.85f, 1.1f));
        for (const vec3& eaves : {low, low + across}) {
            if (glm::distance(eaves, top) < 1.01f * rise) continue;  // The upright side of a lean-to.
            const vec3 lift = 0.15f * kUp;
            roof.prism({start + eaves, start + top, start + top + lift, start + eaves + lift},
                       along * share(1, sheets));
        }
    }
    building.place(kNone, mesh(roof.finish()), mat4(1));
}

}  // namespace sightline::generate
