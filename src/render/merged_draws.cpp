#include "render/merged_draws.h"

#include <cstddef>
#include <map>
#include <unordered_map>

namespace sightline {
namespace {

/// Each vertex carries its instance's transform. Applying that beforehand would round otherwise than the shader does,
/// and so give another picture.
struct MergedVertex {
    vec3 position;
    VertexAttributes attributes;
    std::array<vec4, 3> rows;
};

void appendTriangles(const World& world, const View& view, const Draw& draw, std::vector<MergedVertex>& vertices,
                     std::vector<uint32_t>& indices) {
    const DrawRecord record = recordOf(world.instance(draw.instance), view);
    const Chunk& chunk = world.chunk(draw.chunk);
    std::unordered_map<uint32_t, uint32_t> copies;
    draw.triangles.forEach([&](uint32_t place) {
        const size_t triangle = world.clusterOf(draw).firstTriangle + place;
        for (const uint32_t index : std::span(chunk.indices).subspan(triangle * 3, 3)) {
            const auto [copy, isNew] = copies.try_emplace(index, static_cast<uint32_t>(vertices.size()));
            if (isNew) vertices.push_back({chunk.positions[index], chunk.attributes[index], record.rows});
            indices.push_back(copy->second);
        }
    });
}

void describeMergedVertices() {
    const auto describe = [](GLuint attribute, GLint size, GLenum type, size_t offset) {
        glEnableVertexAttribArray(attribute);
        glVertexAttribPointer(attribute, size, type, type == GL_FLOAT ? GL_FALSE : GL_TRUE, sizeof(MergedVertex),
                              gl::offset(offset));
    };
    constexpr size_t kAttributes = offsetof(MergedVertex, attributes);
    describe(kPosition, 3, GL_FLOAT, offsetof(MergedVertex, position));
    describe(kNormal, 4, GL_BYTE, kAttributes + offsetof(VertexAttributes, normal));
    describe(kColour, 4, GL_UNSIGNED_BYTE, kAttributes + offsetof(VertexAttributes, colour));
    describe(kUv, 2, GL_FLOAT, kAttributes + offsetof(VertexAttributes, uv));
    for (GLuint row = 0; row < 3; ++row) {
        describe(kRow0 + row, 4, GL_FLOAT, offsetof(MergedVertex, rows) + row * sizeof(vec4));
    }
}

}  // namespace

void MergedDraws::load(const World& world, const View& view, std::span<const Draw> draws) {
    batches_.clear();
    std::map<std::pair<uint32_t, bool>, size_t> batchOfState;
    std::vector<std::vector<Draw>> members;
    for (const Draw& draw : draws) {
        const uint32_t surface = world.clusterOf(draw).surface;
        if (world.surfaceOf(draw).alphaMode == AlphaMode::Blend) continue;
        const bool mirrored = world.instance(draw.instance).mirrored != 0;
        const auto [batch, isNew] = batchOfState.try_emplace({surface, mirrored}, batches_.size());
        if (isNew) {
            batches_.push_back({{.surface = surface, .mirrored = mirrored}});
            members.emplace_back();
        }
        members[batch->second].push_back(draw);
    }

    std::vector<MergedVertex> vertices;
    std::vector<uint32_t> indices;
    for (size_t i = 0; i < batches_.size(); ++i) {
        batches_[i].firstIndex = indices.size();
        for (const Draw& draw : members[i]) appendTriangles(world, view, draw, vertices, indices);
        batches_[i].indexCount = indices.size() - batches_[i].firstIndex;
    }

    gl::fill(vertices_, vertices);
    gl::fill(indices_, indices);
    glBindVertexArray(vertexArray_);
    glBindBuffer(GL_ARRAY_BUFFER, vertices_);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_);
    describeMergedVertices();
    glBindVertexArray(0);
}

}  // namespace sightline
