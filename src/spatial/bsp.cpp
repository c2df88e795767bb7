// The BSP tree: one plane of any direction a cell. It lies across the principal axis of what the cell holds, or in one
// of its large faces (Fuchs, Kedem and Naylor 1980).
#include <algorithm>
#include <optional>

#include "spatial/principal_axes.h"
#include "spatial/subdivision.h"

namespace sightline {
namespace {

/// A cell is judged by an even sample of this many members, and so many of those offer a face.
constexpr size_t kSamples = 128;
constexpr size_t kCandidates = 16;

/// A face that leaves less than this share on one side makes the tree deep for nothing.
constexpr double kLeastShare = 0.1;

struct LargeFace {
    float area = -1;
    uint32_t triangle = 0;
};

/// For each node of a chunk, the largest triangle below it.
std::vector<LargeFace> largestFaces(const Chunk& chunk) {
    std::vector<LargeFace> faces(chunk.nodes.size());
    for (size_t index = faces.size(); index-- > 0;) {  // Children come after their parent.
        const Node& node = chunk.nodes[index];
        const auto offer = [&](const LargeFace& face) {
            if (face.area > faces[index].area) faces[index] = face;
        };
        for (uint32_t child = 0; child < node.childCount; ++child) offer(faces[node.first + child]);
        for (uint32_t i = 0; node.leaf() && i < node.triangles; ++i) {
            const uint32_t triangle = chunk.clusters[node.first].firstTriangle + i;
            const auto [a, b, c] = chunk.corners(triangle);
            offer({glm::length(glm::cross(b - a, c - a)), triangle});
        }
    }
    return faces;
}

size_t strideFor(size_t count, size_t samples) {
    return (count + samples - 1) / samples;
}

Plane principalPlane(std::span<const Boxed> members) {
    std::vector<vec3> centres;
    const size_t stride = strideFor(members.size(), kSamples);
    for (size_t i = 0; i < members.size(); i += stride) centres.push_back(members[i].box.centre());
    return medianPlane(members, principalAxes(centres)[0]);
}

/// The size of the fuller side, with what crosses counted on top; nothing if the plane is too lopsided.
std::optional<size_t> costOf(const Plane& plane, std::span<const Boxed> members) {
    std::array<size_t, 2> sides{};
    size_t crossing = 0;
    const size_t stride = strideFor(members.size(), kSamples);
    for (size_t i = 0; i < members.size(); i += stride) {
        const double distance = plane.distance(members[i].box.centre());
        ++sides[distance < 0 ? 0 : 1];
        crossing += 2 * std::abs(distance) < glm::dot(glm::abs(plane.normal), dvec3(members[i].box.size())) ? 1 : 0;
    }
    const auto [fewer, more] = std::minmax(sides[0], sides[1]);
    if (static_cast<double>(fewer) < kLeastShare * static_cast<double>(fewer + more)) return std::nullopt;
    return more + crossing;
}

std::optional<Plane> facePlane(const Subdivider& subdivider, const std::vector<std::vector<LargeFace>>& faces,
                               std::span<const Boxed> members) {
    const World& world = subdivider.world();
    std::optional<Plane> best;
    size_t bestCost = std::numeric_limits<size_t>::max();
    const size_t stride = strideFor(members.size(), kCandidates);
    for (size_t i = 0; i < members.size(); i += stride) {
        const Item& item = subdivider.itemOf(members[i]);
        const Instance& instance = world.instance(item.instance);
        const auto [a, b, c] =
            world.chunk(instance.chunk).worldCorners(instance, faces[instance.chunk][item.chunkNode].triangle);
        // A face with no area has no normal, puts everything on one side, and so is turned down.
        const Plane plane = Plane::through(a, normalizeOrZero(glm::cross(dvec3(b - a), dvec3(c - a))));
        const std::optional<size_t> cost = costOf(plane, members);
        if (!cost || *cost >= bestCost) continue;
        best = plane;
        bestCost = *cost;
    }
    return best;
}

}  // namespace

BuildNode buildBsp(Subdivider& subdivider, std::vector<Boxed> members) {
    const bool fromFaces = subdivider.options().bspPlanes == BspPlanes::Polygons;
    const World& world = subdivider.world();
    std::vector<std::vector<LargeFace>> faces(fromFaces ? world.chunkSlots() : 0);
    for (uint32_t chunk = 0; chunk < faces.size(); ++chunk) {
        if (world.usesOf(chunk) > 0) faces[chunk] = largestFaces(world.chunk(chunk));
    }
    const DivisionRule choose = [&](std::span<const Boxed> cell) {
        const std::optional<Plane> face = fromFaces ? facePlane(subdivider, faces, cell) : std::nullopt;
        return Division{{face ? *face : principalPlane(cell)}, 1, vec3(maxComponent(boundsOf(cell).size()) / 2)};
    };
    return subdivider.subdivide(Subdivider::rootContents(std::move(members)), choose);
}

}  // namespace sightline
