#include "import/tiles/feature_table.h"

#include "import/tiles/bytes.h"
#include "scene/colour.h"

namespace sightline::tiles {
namespace {

constexpr double kLargest16 = 65535;

/// Z. Cigolle and others, "A survey of efficient representations for independent unit vectors", JCGT 3(2), 2014.
dvec3 fromOctahedron(const glm::u16vec2& packed) {
    const dvec2 flat = dvec2(packed) / kLargest16 * 2.0 - 1.0;
    const double z = 1 - std::abs(flat.x) - std::abs(flat.y);
    const dvec2 folded(std::copysign(1 - std::abs(flat.y), flat.x), std::copysign(1 - std::abs(flat.x), flat.y));
    return glm::normalize(dvec3(z < 0 ? folded : flat, z));
}

}  // namespace

FeatureTable::FeatureTable(std::string_view json, std::string_view binary) : binary_(binary) {
    // Some writers pad with zeros.
    json = trimmed(json.substr(0, json.find('\0')));
    tree_.parse(json.empty() ? "{}" : json, "feature table");
}

template <typename T>
T FeatureTable::valueOf(const char* name, uint64_t index) const {
    return valueAt<T>(binary_, (*this)[name]["byteOffset"].integer() + index * sizeof(T));
}

// A value for the whole tile is in the JSON itself, or in the bytes.

uint64_t FeatureTable::countOf(const char* name) const {
    const Json count = (*this)[name];
    const uint64_t value =
        count.isObject() ? valueOf<uint32_t>(name, 0) : (count.isList() ? count.at(0) : count).integer();
    if (value > binary_.size() / sizeof(glm::u16vec3)) throw BadModel("is cut short");
    return value;
}

dvec3 FeatureTable::vectorOf(const char* name) const {
    return (*this)[name].isObject() ? dvec3(valueOf<vec3>(name, 0)) : (*this)[name].vector(dvec3(0));
}

dvec3 FeatureTable::positionOf(uint64_t index) const {
    if ((*this)["POSITION"]) return valueOf<vec3>("POSITION", index);
    return dvec3(valueOf<glm::u16vec3>("POSITION_QUANTIZED", index)) / kLargest16 * vectorOf("QUANTIZED_VOLUME_SCALE") +
           vectorOf("QUANTIZED_VOLUME_OFFSET");
}

dmat3 FeatureTable::axesOf(uint64_t index, const dvec3& position) const {
    const auto from = [](const dvec3& right, const dvec3& up) { return dmat3(right, up, glm::cross(right, up)); };
    if ((*this)["NORMAL_UP"]) return from(valueOf<vec3>("NORMAL_RIGHT", index), valueOf<vec3>("NORMAL_UP", index));
    if ((*this)["NORMAL_UP_OCT32P"]) {
        return from(fromOctahedron(valueOf<glm::u16vec2>("NORMAL_RIGHT_OCT32P", index)),
                    fromOctahedron(valueOf<glm::u16vec2>("NORMAL_UP_OCT32P", index)));
    }
    return (*this)["EAST_NORTH_UP"].flag(false) ? eastNorthUp(position) : dmat3(1);
}

std::vector<dmat4> FeatureTable::instances(Tally& tally) const {
    const uint64_t count = countOf("INSTANCES_LENGTH");
    tally.addInstances(count);
    std::vector<dmat4> transforms;
    for (uint64_t i = 0; i < count; ++i) {
        const dvec3 position = centre() + positionOf(i);
        dvec3 scale((*this)["SCALE"] ? valueOf<float>("SCALE", i) : 1);
        if ((*this)["SCALE_NON_UNIFORM"]) scale *= dvec3(valueOf<vec3>("SCALE_NON_UNIFORM", i));
        const dmat3 axes = axesOf(i, position);
        transforms.emplace_back(dvec4(axes[0] * scale.x, 0), dvec4(axes[1] * scale.y, 0), dvec4(axes[2] * scale.z, 0),
                                dvec4(position, 1));
    }
    return transforms;
}

vec4 FeatureTable::colourOf(uint64_t index) const {
    if ((*this)["RGB"]) return unpackSrgb({valueOf<glm::u8vec3>("RGB", index), 255});
    if ((*this)["RGBA"]) return unpackSrgb(valueOf<u8vec4>("RGBA", index));
    if ((*this)["RGB565"]) {
        const auto bits = valueOf<uint16_t>("RGB565", index);
        return linearColour(vec4(bits >> 11, bits >> 5 & 63, bits & 31, 1) / vec4(31, 63, 31, 1));
    }
    const Json constant = (*this)["CONSTANT_RGBA"];
    return constant.isObject() ? unpackSrgb(valueOf<u8vec4>("CONSTANT_RGBA", 0))
                               : linearColour(constant.vector(vec4(169, 169, 169, 255)) / 255.0f);
}

dvec3 FeatureTable::points(ModelMesh& mesh, Tally& tally) const {
    if (tree_.root().extension("3DTILES_draco_point_compression")) {
        throw BadModel("has points packed by Draco, which cannot be read");
    }
    const uint64_t count = countOf("POINTS_LENGTH");
    tally.addVertices(count);
    const dvec3 first = count > 0 ? positionOf(0) : dvec3(0);
    ModelPart& part = mesh.parts.emplace_back(ModelPart{0, {}, Topology::Points});
    for (uint32_t i = 0; i < count; ++i) {
        mesh.vertices.push_back({.position = positionOf(i) - first, .colour = colourOf(i)});
        part.indices.push_back(i);
    }
    return centre() + first;
}

}  // namespace sightline::tiles
