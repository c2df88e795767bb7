#pragma once

#include <array>
#include <map>

#include "generate/kit/building.h"
#include "generate/kit/random.h"

namespace sightline::generate {

inline constexpr float kBay = 7;  ///< Also the width of an aisle and half that of the nave.
inline constexpr int kNaveBays = 8;
inline constexpr float kNaveEnd = kBay * kNaveBays;
inline constexpr float kChoirStart = kNaveEnd + 2 * kBay;
inline constexpr float kEastEnd = kChoirStart + 3 * kBay;
inline constexpr float kCryptFloor = -5.5f;
inline constexpr float kStairAxis = 10;  ///< The z of the stairs to the crypt.

/// The middle of a bay, counted from `start`.
inline float bayCentre(int bay, float start = 0, float length = kBay) {
    return start + length * (static_cast<float>(bay) + 0.5f);
}

/// The cathedral while it is being built: what its parts share.
class Works {
public:
    Works(Model& target, uint32_t seed);

    /// A stone room between two corners of the plan (x, z), from the floor's level to the top of its box.
    uint32_t addRoom(const std::string& name, const vec2& min, const vec2& max, float floor, float top,
                     const vec3& ambient);

    uint32_t mesh(ModelMesh made) { return addMesh(model, std::move(made)); }

    /// Opens a wall, and puts mouldings around both sides of the opening.
    void addArchway(uint32_t room, Wall wall, const Arch& arch);

    /// A traceried window of stained glass, inside and out. The glass is opaque, so there is no portal.
    void addWindow(uint32_t room, Wall wall, const Arch& arch, int lights);

    /// A pitched roof over a box, with its ridge along `axis`. `ridge` places that across the box, from 0 to 1.
    void addRoof(const Aabb& box, int axis, float rise, float ridge);

    Model& model;
    Random random;
    uint32_t ashlar;
    uint32_t marble;
    uint32_t glass;
    Building building;

private:
    enum class Part : uint8_t { Archivolt, Window, OuterWindow };

    /// One mesh serves all arches of the same shape.
    uint32_t meshFor(Part part, Arch arch, int lights = 0);

    std::map<std::pair<Part, std::array<float, 4>>, uint32_t> shared_;
};

/// The nave, the transept and the choir, with the aisles and the chapels.
void buildChurch(Works& works);

/// These two need the church's rooms to open into.
void buildCloister(Works& works);
void buildCrypt(Works& works);

}  // namespace sightline::generate
