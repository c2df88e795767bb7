#include "scene/sidedness.h"

#include <bit>

#include "base/hash.h"

namespace sightline {
namespace {

uint64_t hashOf(const vec3& position) {
    const vec3 unsignedZeros = position + 0.0f;
    return hashBytes(&unsignedZeros, sizeof unsignedZeros);
}

/// Changes sign when the edge is reversed, and otherwise looks random.
uint64_t edgeValue(uint64_t from, uint64_t to) {
    return from * std::rotl(to, 29) - to * std::rotl(from, 29);
}

}  // namespace

bool isClosedSolid(const ModelMesh& mesh) {
    if (mesh.vertices.empty()) return false;
    // A surface is closed and consistently wound if every edge is walked as often one way as the other. Then the
    // edges' values cancel; otherwise they do so by a chance of about 2^-60. This needs no table of edges.
    uint64_t boundary = 0;
    double volume = 0;
    double unsignedVolume = 0;
    const dvec3 apex(mesh.vertices[0].position);
    for (const ModelPart& part : mesh.parts) {
        if (part.topology != Topology::Triangles) continue;
        for (size_t i = 0; i + 2 < part.indices.size(); i += 3) {
            const vec3& a = mesh.vertices[part.indices[i]].position;
            const vec3& b = mesh.vertices[part.indices[i + 1]].position;
            const vec3& c = mesh.vertices[part.indices[i + 2]].position;
            const uint64_t hashA = hashOf(a);
            const uint64_t hashB = hashOf(b);
            const uint64_t hashC = hashOf(c);
            boundary += edgeValue(hashA, hashB) + edgeValue(hashB, hashC) + edgeValue(hashC, hashA);
            const double piece = glm::dot(dvec3(a) - apex, glm::cross(dvec3(b) - apex, dvec3(c) - apex));
            volume += piece;
            unsignedVolume += std::abs(piece);
        }
    }
    // A sheet given twice, back to back, is closed but encloses nothing beyond rounding.
    return boundary == 0 && volume > 1e-9 * unsignedVolume;
}

}  // namespace sightline
