// Shirman and Abi-Ezzi 1993, "The Cone of Normals Technique for Fast Processing of Curved Patches".
//
// All normals lie within an angle a of an axis, and the apex lies behind every face. An eye from which the apex is
// seen within 90 degrees - a of the axis is then behind every face too.
#include "techniques/backface/cones.h"

#include <tbb/parallel_for.h>

#include "geometry/facing.h"
#include "techniques/backface/margin.h"

namespace sightline {
namespace {

using Cone = BackfaceConesFilter::Cone;

/// A wider cone would be of use from next to nowhere, and its apex would lie too far off for a float.
constexpr float kLeastCosine = 0.1f;

constexpr float kCosineRounding = 1e-6f;
constexpr int kAxisSteps = 12;

struct Face {
    vec3 normal;
    vec3 point;
};

/// Starts at the middle of the normals' box and steps towards the one that is farthest off.
void narrowAxis(std::span<const Face> faces, Cone& cone) {
    Aabb normals;
    for (const Face& face : faces) normals.add(face.normal);
    vec3 axis = normalizeOrZero(normals.centre());
    for (int step = 0; step < kAxisSteps; ++step) {
        const vec3 farthest =
            std::ranges::min(faces, {}, [&](const Face& face) { return glm::dot(face.normal, axis); }).normal;
        const float cosine = glm::dot(farthest, axis) - kCosineRounding;
        if (cosine > cone.cosine) {
            cone.axis = axis;
            cone.cosine = cosine;
        }
        axis = normalizeOrZero(glm::mix(axis, farthest, 1.0f / static_cast<float>(4 + 2 * step)));
    }
    cone.sine = std::sqrt(1 - cone.cosine * cone.cosine);
}

Cone coneOf(const Scene& scene, const Chunk& chunk, uint32_t index) {
    const Node& node = chunk.nodes[index];
    if (node.triangles > kMostFacingTriangles) return {};

    Cone cone{.anyOneSided = false, .anyTwoSided = false};
    float leastInradius = std::numeric_limits<float>::max();
    std::vector<Face> faces;
    faces.reserve(node.triangles);
    forEachCluster(chunk.nodes, index, [&](uint32_t clusterIndex) {
        const Cluster& cluster = chunk.clusters[clusterIndex];
        (scene.surfaces[cluster.surface].twoSided ? cone.anyTwoSided : cone.anyOneSided) = true;
        for (uint32_t i = 0; i < cluster.triangleCount; ++i) {
            const auto [a, b, c] = chunk.corners(cluster.firstTriangle + i);
            const FacePlane plane(a, b, c);
            if (plane.collapsed) continue;
            leastInradius = std::min(leastInradius, plane.inradius);
            faces.push_back({plane.normal, a});
        }
    });
    if (faces.empty()) return cone;
    narrowAxis(faces, cone);
    if (cone.cosine < kLeastCosine) return cone;

    // The apex slides back along the axis from the centre until it has passed the plane of every face.
    const vec3 centre = node.box.centre();
    float back = std::numeric_limits<float>::lowest();
    for (const Face& face : faces)
        back = std::max(back, glm::dot(face.normal, centre - face.point) / glm::dot(face.normal, cone.axis));
    cone.apex = centre - cone.axis * back;
    cone.leastInradius = leastInradius;
    return cone;
}

}  // namespace

BackfaceConesFilter::BackfaceConesFilter(const Hierarchy& hierarchy) : BackfaceFilter(hierarchy) {
    update();
}

void BackfaceConesFilter::update() {
    updateTables(cones_, [&](const Chunk& chunk) {
        std::vector<Cone> table(chunk.nodes.size());
        tbb::parallel_for(0U, static_cast<uint32_t>(table.size()),
                          [&](uint32_t i) { table[i] = coneOf(hierarchy().scene, chunk, i); });
        return table;
    });
}

void BackfaceConesFilter::test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
                               Counts& /*counts*/) const {
    if (space.inWorld()) return;
    for (size_t i = 0; i < visits.size(); ++i) {
        const Cone& cone = cones_[space.chunkIndex][visits[i].node];
        if (!allOneSided() && !cone.anyOneSided) {
            verdicts[i] = Verdict::KeepAll;
        } else if (cone.leastInradius > 0 && (allOneSided() || !cone.anyTwoSided)) {
            // The eye's depth inside the cone, which is the least that it can be behind any of the faces.
            const vec3 toApex = view().orthographic ? space.forward : cone.apex - space.eye;
            const float behind =
                glm::dot(toApex, cone.axis) * cone.cosine - glm::length(glm::cross(toApex, cone.axis)) * cone.sine;
            if (behind > 0 &&
                behind > BackfaceMargin(view(), space, space.nodes[visits[i].node].box).at(cone.leastInradius)) {
                verdicts[i] = Verdict::Remove;
            }
        }
    }
}

}  // namespace sightline
