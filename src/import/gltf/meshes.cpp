#include "import/gltf/meshes.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/large_arrays.h"
#include "import/gltf/draco.h"

namespace sightline::gltf {
namespace {

enum Mode : uint64_t { kPoints, kLines, kLineLoop, kLineStrip, kTriangles, kTriangleStrip, kTriangleFan };

struct Morph {
    float weight = 0;
    Accessor position;
    Accessor normal;
};

struct Primitive {
    Accessor position;
    Accessor normal;
    Accessor uv;
    Accessor colour;
    std::vector<Morph> morphs;
    glm::mat3x2 uvTransform{1};
    ModelPart part;

    // The vertices that it uses: a run of them, or else those in `picked`. The part's indices count among these.
    size_t first = 0;
    size_t count = 0;
    std::vector<uint32_t> picked;
};

/// Turns a strip, fan or loop into a plain list.
void makeList(uint64_t mode, ModelPart& part) {
    if (mode > kTriangleFan) throw BadModel(fmt::format("{} is not a primitive mode of glTF", mode));
    part.topology = mode == kPoints ? Topology::Points : mode < kTriangles ? Topology::Lines : Topology::Triangles;
    std::vector<uint32_t>& in = part.indices;
    if (mode == kPoints || mode == kLines || mode == kTriangles) {
        in.resize(in.size() - in.size() % (mode == kTriangles ? 3 : mode == kLines ? 2 : 1));
        return;
    }
    std::vector<uint32_t> out;
    if (mode == kLineLoop && in.size() > 1) in.push_back(in.front());
    for (size_t i = mode < kTriangles ? 1 : 2; i < in.size(); ++i) {
        if (mode == kTriangleStrip) {
            out.insert(out.end(), {in[i - 2], in[i - 1 + i % 2], in[i - i % 2]});
        } else if (mode == kTriangleFan) {
            out.insert(out.end(), {in[i - 1], in[i], in[0]});
        } else {
            out.insert(out.end(), {in[i - 1], in[i]});
        }
    }
    in = std::move(out);
}

/// glTF forbids the index that restarts a primitive, but exporters from OpenGL write it.
void makeListWithRestarts(uint64_t mode, uint32_t restart, ModelPart& part) {
    const std::vector<uint32_t> all = std::exchange(part.indices, {});
    ModelPart run;
    for (size_t i = 0; i <= all.size(); ++i) {
        if (i < all.size() && all[i] != restart) {
            run.indices.push_back(all[i]);
            continue;
        }
        makeList(mode, run);
        part.topology = run.topology;
        part.indices.insert(part.indices.end(), run.indices.begin(), run.indices.end());
        run.indices.clear();
    }
}

/// Many exporters give all primitives one huge vertex array. Copying it for each would take quadratic memory.
void pickVertices(Primitive& primitive) {
    std::vector<uint32_t>& indices = primitive.part.indices;
    if (indices.empty()) return;
    uint32_t lowest = kNone;
    uint32_t highest = 0;
    for (const uint32_t index : indices) {
        lowest = std::min(lowest, index);
        highest = std::max(highest, index);
    }
    if (highest >= primitive.position.count) {
        throw BadModel(fmt::format("a face uses vertex {} of a mesh that has {}", highest, primitive.position.count));
    }
    primitive.first = lowest;
    primitive.count = size_t{highest} - lowest + 1;
    if (primitive.count <= indices.size()) {
        for (uint32_t& index : indices) index -= lowest;
        return;
    }
    std::vector<uint32_t>& picked = primitive.picked = indices;
    std::sort(picked.begin(), picked.end());
    picked.erase(std::unique(picked.begin(), picked.end()), picked.end());
    primitive.count = picked.size();
    for (uint32_t& index : indices) {
        index = static_cast<uint32_t>(std::lower_bound(picked.begin(), picked.end(), index) - picked.begin());
    }
}

void checkLengths(const Primitive& primitive) {
    const auto check = [&](const Accessor& attribute) {
        if (attribute && attribute.count < primitive.position.count) {
            throw BadModel("a mesh has fewer normals, colours or texture coordinates than positions");
        }
    };
    for (const Accessor* attribute : {&primitive.normal, &primitive.uv, &primitive.colour}) check(*attribute);
    for (const Morph& morph : primitive.morphs) {
        check(morph.position);
        check(morph.normal);
    }
}

Primitive openPrimitive(const Json& source, const Json& weights, Document& document, Accessors& accessors,
                        const std::vector<UvMapping>& mappings) {
    const Json packing = source.extension(kDraco);
    std::optional<DracoMesh> packed;
    if (packing) packed.emplace(document.view(packing["bufferView"].integer()));
    const auto attribute = [&](const char* name) {
        const Json index = source["attributes"][name];
        if (!packed || !index || !packing["attributes"][name]) return accessors.open(index);
        return packed->attribute(packing["attributes"][name].integer(),
                                 document["accessors"].at(index)["normalized"].flag(false));
    };

    Primitive primitive;
    if (source["material"]) document["materials"].at(source["material"]);  // Throws if there is no such.
    primitive.part.material = static_cast<uint32_t>(source["material"].integer(mappings.size() - 1));
    const UvMapping& mapping = mappings[primitive.part.material];
    primitive.uvTransform = mapping.transform;
    primitive.position = attribute("POSITION");
    if (!primitive.position) return primitive;
    primitive.normal = attribute("NORMAL");
    primitive.uv = attribute(fmt::format("TEXCOORD_{}", mapping.set).c_str());
    primitive.colour = attribute("COLOR_0");
    for (size_t i = 0; i < std::min(weights.size(), source["targets"].size()); ++i) {
        const auto weight = static_cast<float>(weights.at(i).number(0));
        const Json target = source["targets"].at(i);
        if (weight != 0)
            primitive.morphs.push_back({weight, accessors.open(target["POSITION"]), accessors.open(target["NORMAL"])});
    }
    checkLengths(primitive);

    const Accessor indices = packed ? packed->indices() : accessors.open(source["indices"]);
    std::vector<uint32_t>& list = primitive.part.indices;
    const size_t corners = indices ? indices.count : primitive.position.count;
    makeRoom(list, corners);
    list.resize(corners);
    for (size_t i = 0; i < list.size(); ++i) list[i] = indices ? indices.integer(i) : static_cast<uint32_t>(i);
    const uint64_t mode = packed ? kTriangles : source["mode"].integer(kTriangles);
    const uint32_t restart = indices.component == Component::Uint8    ? 0xff
                             : indices.component == Component::Uint16 ? 0xffff
                                                                      : kNone;
    if (restart >= primitive.position.count && std::ranges::find(list, restart) != list.end()) {
        makeListWithRestarts(mode, restart, primitive.part);
    } else {
        makeList(mode, primitive.part);
    }
    pickVertices(primitive);
    return primitive;
}

ModelVertex vertexOf(const Primitive& primitive, size_t item) {
    ModelVertex vertex;
    vertex.position = primitive.position.vector(item, vec3(0));
    if (primitive.normal) vertex.normal = primitive.normal.vector(item, vec3(0));
    if (primitive.uv) vertex.uv = primitive.uvTransform * vec3(primitive.uv.vector(item, vec2(0)), 1);
    if (primitive.colour) vertex.colour = primitive.colour.vector(item, vec4(1));
    for (const Morph& morph : primitive.morphs) {
        vertex.position += morph.weight * morph.position.vector(item, vec3(0));
        vertex.normal += morph.weight * morph.normal.vector(item, vec3(0));
    }
    return vertex;
}

}  // namespace

uint64_t announceMesh(const Json& mesh, const Accessors& accessors, Tally& tally) {
    const Json primitives = mesh["primitives"];
    uint64_t total = 0;
    for (size_t i = 0; i < primitives.size(); ++i) {
        const Json primitive = primitives.at(i);
        const uint64_t vertices = accessors.countOf(primitive["attributes"]["POSITION"]);
        const uint64_t corners = primitive["indices"] ? accessors.countOf(primitive["indices"]) : vertices;
        const uint64_t mode = primitive["mode"].integer(kTriangles);
        // Lines and points are charged as a triangle for each corner, which is more than they take.
        const uint64_t faces = mode == kTriangles  ? corners / 3
                               : mode > kTriangles ? std::max<uint64_t>(corners, 2) - 2
                                                   : corners;
        tally.addTriangles(faces);
        tally.addVertices(std::min(vertices, corners));
        if (mode >= kTriangles) total += faces;
    }
    return total;
}

ModelMesh readMesh(const Json& mesh, Document& document, Accessors& accessors, const std::vector<UvMapping>& mappings,
                   const Progress& progress) {
    const Json sources = mesh["primitives"];
    std::vector<Primitive> primitives;
    size_t vertexCount = 0;
    for (size_t i = 0; i < sources.size(); ++i) {
        progress.check();
        primitives.push_back(openPrimitive(sources.at(i), mesh["weights"], document, accessors, mappings));
        vertexCount += primitives.back().count;
    }

    constexpr size_t kCheckEvery = 1 << 16;
    ModelMesh result{std::string(mesh["name"].text()), {}, {}};
    makeRoom(result.vertices, vertexCount);
    for (Primitive& primitive : primitives) {
        for (uint32_t& index : primitive.part.indices) index += static_cast<uint32_t>(result.vertices.size());
        for (size_t i = 0; i < primitive.count; ++i) {
            if (i % kCheckEvery == 0) progress.check();
            result.vertices.push_back(
                vertexOf(primitive, primitive.picked.empty() ? primitive.first + i : primitive.picked[i]));
        }
        result.parts.push_back(std::move(primitive.part));
    }
    return result;
}

}  // namespace sightline::gltf
