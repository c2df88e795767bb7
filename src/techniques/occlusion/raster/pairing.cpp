#include "techniques/occlusion/raster/pairing.h"

#include "techniques/occlusion/raster/corner_key.h"

namespace sightline {
namespace {

/// The cosine of the largest fold. The rasteriser takes a quad apart again where it is large and its fold shows.
constexpr float kLeastFlatness = 0.5f;

/// The sine of the least turn at a corner. Two edges in line would leave it open which of them a sample is near.
constexpr float kLeastTurn = 0.05f;

/// An edge is 3 * triangle + the corner at which it starts.
constexpr uint32_t kNoEdge = 0xffff;

class Pairing {
public:
    explicit Pairing(std::span<const std::array<vec3, 3>> triangles) : triangles_(triangles) {
        partners_.fill(kNoEdge);
        table_.fill(kNoEdge);
    }

    /// Pairs the edge's triangle with one that has offered the same edge the other way round, if they fit.
    void offer(uint32_t edge) {
        if (paired(edge / 3)) return;
        const vec3& from = corner(edge, 0);
        const vec3& to = corner(edge, 1);
        size_t slot = (keyOfCorner(from) + keyOfCorner(to)) >> (64 - kTableBits);
        for (; table_[slot] != kNoEdge; slot = (slot + 1) % table_.size()) {
            const uint32_t other = table_[slot];
            if (paired(other / 3) || corner(other, 0) != to || corner(other, 1) != from || !fit(edge, other)) continue;
            partners_[edge / 3] = static_cast<uint16_t>(other);
            partners_[other / 3] = static_cast<uint16_t>(edge);
            return;
        }
        table_[slot] = static_cast<uint16_t>(edge);
    }

    void collect(std::vector<Quad>& quads) const {
        const auto place = [](uint32_t edge) { return static_cast<uint8_t>(edge / 3); };
        for (uint32_t i = 0; i < triangles_.size(); ++i) {
            const uint32_t other = partners_[i];
            if (other == kNoEdge) {
                const auto& [a, b, c] = triangles_[i];
                quads.push_back({{a, b, c, a}, {place(3 * i), place(3 * i)}});
            } else if (other / 3 > i) {
                const uint32_t own = partners_[other / 3];
                quads.push_back(
                    {{corner(own, 1), corner(own, 2), corner(own, 0), corner(other, 2)}, {place(own), place(other)}});
            }
        }
    }

private:
    static constexpr int kTableBits = 9;
    static_assert(1 << kTableBits > 3 * kMaxClusterTriangles);

    bool paired(uint32_t triangle) const { return partners_[triangle] != kNoEdge; }
    const vec3& corner(uint32_t edge, uint32_t step) const { return triangles_[edge / 3][(edge + step) % 3]; }

    bool fit(uint32_t edge, uint32_t other) const {
        const vec3& a = corner(edge, 1);
        const vec3& b = corner(edge, 2);
        const vec3& c = corner(edge, 0);
        const vec3& d = corner(other, 2);
        // In doubles, because the squares of areas leave the range of floats.
        const dvec3 normal = glm::cross(dvec3(b - a), dvec3(c - a));
        const auto along = [&](const dvec3& vector, double scale2, double least) {
            const double product = glm::dot(vector, normal);
            return product > 0 && product * product >= least * least * scale2 * glm::dot(normal, normal);
        };
        const auto turns = [&](const dvec3& in, const dvec3& out) {
            return along(glm::cross(in, out), glm::dot(in, in) * glm::dot(out, out), kLeastTurn);
        };
        const dvec3 otherNormal = glm::cross(dvec3(c - a), dvec3(d - a));
        return along(otherNormal, glm::dot(otherNormal, otherNormal), kLeastFlatness) && turns(a - d, b - a) &&
               turns(c - b, d - c);
    }

    std::span<const std::array<vec3, 3>> triangles_;
    std::array<uint16_t, kMaxClusterTriangles> partners_;  ///< For each triangle, its partner's edge.
    std::array<uint16_t, 1 << kTableBits> table_;
};

uint32_t longestEdge(const std::array<vec3, 3>& corners) {
    const auto length2 = [&](int from) {
        const vec3 edge = corners[(from + 1) % 3] - corners[from];
        return glm::dot(edge, edge);
    };
    return static_cast<uint32_t>(largestAxis(vec3(length2(0), length2(1), length2(2))));
}

}  // namespace

void pairTriangles(std::span<const std::array<vec3, 3>> triangles, std::vector<Quad>& quads) {
    // Long diagonals save the most, so the longest edges have the first choice.
    Pairing pairing(triangles);
    std::array<uint32_t, kMaxClusterTriangles> longest{};
    for (uint32_t i = 0; i < triangles.size(); ++i) longest[i] = longestEdge(triangles[i]);
    for (uint32_t step = 0; step < 3; ++step) {
        for (uint32_t i = 0; i < triangles.size(); ++i) pairing.offer(3 * i + (longest[i] + step) % 3);
    }
    pairing.collect(quads);
}

}  // namespace sightline
