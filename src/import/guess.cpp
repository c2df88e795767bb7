#include "import/guess.h"

#include <algorithm>
#include <array>

#include "import/centres.h"

namespace sightline {
namespace {

/// A normal is along an axis above this cosine (8 degrees), and across it below that one (1 degree).
constexpr double kAlong = 0.99;
constexpr double kAcross = 0.02;

/// In metres.
constexpr double kHighestGround = 9000;

struct Facet {
    dvec3 centre;
    dvec3 normal;
    dvec3 size;
    double area;
};

/// An even sample of the model's triangles, and where most of them lie.
struct Sample {
    std::vector<Facet> facets;
    Extent extent;
    double area = 0;
};

uint64_t triangleCount(const ModelPart& part) {
    return part.topology == Topology::Triangles ? part.indices.size() / 3 : 0;
}

/// The box of the points without the outermost thousandth, so that a stray one decides nothing.
Extent bulkOf(std::vector<dvec3>& points) {
    Extent extent;
    if (points.empty()) return extent;
    const auto outliers = static_cast<std::ptrdiff_t>(points.size() / 1000);
    for (int axis = 0; axis < 3; ++axis) {
        const auto lower = [axis](const dvec3& a, const dvec3& b) { return a[axis] < b[axis]; };
        std::nth_element(points.begin(), points.begin() + outliers, points.end(), lower);
        extent.min[axis] = points.begin()[outliers][axis];
        std::nth_element(points.begin(), points.end() - 1 - outliers, points.end(), lower);
        extent.max[axis] = points.end()[-1 - outliers][axis];
    }
    return extent;
}

void addFacet(Sample& sample, const dvec3& a, const dvec3& b, const dvec3& c) {
    const dvec3 cross = glm::cross(b - a, c - a);
    const double area = glm::length(cross) / 2;
    if (!(area > 0)) return;
    const dvec3 size = glm::max(a, glm::max(b, c)) - glm::min(a, glm::min(b, c));
    sample.facets.push_back({(a + b + c) / 3.0, cross / (2 * area), size, area});
    sample.area += area;
}

Sample takeSample(const Model& model) {
    constexpr uint64_t kSampleSize = 20'000;
    // Triangles, or the corners of lines and points, which tell only where the model lies.
    const auto itemCount = [](const ModelPart& part) {
        return part.topology == Topology::Triangles ? triangleCount(part) : part.indices.size();
    };
    uint64_t total = 0;
    for (const ModelInstance& instance : model.instances) {
        for (const ModelPart& part : model.meshes[instance.mesh].parts) total += itemCount(part);
    }

    // The steps vary, lest they keep pace with a pattern such as the twelve faces of a box.
    const uint64_t stepRange = total / kSampleSize * 2 + 1;
    uint64_t random = 1;
    uint64_t next = 0;
    Sample sample;
    std::vector<dvec3> points;
    for (const ModelInstance& instance : model.instances) {
        const ModelMesh& mesh = model.meshes[instance.mesh];
        for (const ModelPart& part : mesh.parts) {
            const size_t corners = part.topology == Topology::Triangles ? 3 : 1;
            for (; next < itemCount(part); next += 1 + (random >> 33) % stepRange) {
                for (size_t k = 0; k < corners; ++k) {
                    points.emplace_back(instance.transform *
                                        dvec4(mesh.vertices[part.indices[next * corners + k]].position, 1));
                }
                if (corners == 3) addFacet(sample, points.end()[-3], points.end()[-2], points.back());
                random = random * 6364136223846793005U + 1442695040888963407U;  // Knuth's MMIX generator.
            }
            next -= itemCount(part);
        }
    }
    sample.extent = bulkOf(points);
    return sample;
}

/// Map coordinates are large in the two directions along the ground, and only there.
bool isOnMap(const Extent& extent, int up) {
    const dvec3 distance = glm::max(dvec3(0), glm::max(extent.min, -extent.max));
    return distance[up] < kHighestGround && std::min(distance.x, distance[3 - up]) > kHighestGround;
}

/// What the model's place and proportions say for `up`, which is 1 or 2.
double evidenceOfExtent(const Extent& extent, int up) {
    const dvec3 size = extent.max - extent.min;
    // Towns and land are far wider than high. A statue or a church is up to twice as high as it is deep, so this
    // counts from twice on, and in full from eight times.
    const double spread = std::clamp(std::log2(std::min(size.x, size[3 - up]) / size[up] / 2) / 2, 0.0, 1.0);
    // Modellers stand things on zero.
    const bool onZero = std::abs(extent.min[up]) <= 0.02 * size[up];
    return spread + (onZero ? 0.3 : 0);
}

/// What the faces say for `up`. Each sign is a share of the whole area.
double evidenceOfFaces(const Sample& sample, int up) {
    const double bottom = sample.extent.min[up];
    const double height = sample.extent.max[up] - bottom;
    double floors = 0;
    double base = 0;
    double roofs = 0;
    double turnedWalls = 0;
    dvec3 turnedWallsLean(0);
    double lowness = 0;
    for (const Facet& facet : sample.facets) {
        const double share = facet.area / sample.area;
        const double level = std::clamp((facet.centre[up] - bottom) / height, 0.0, 1.0);
        const double rise = std::abs(facet.normal[up]);
        lowness += share * (0.5 - level);
        if (rise > kAlong) {
            floors += share;
            base += level < 0.15 ? share : level > 0.85 ? -share : 0;
        } else if (rise > kAcross) {
            roofs += share * facet.normal[up];
        } else if (maxComponent(glm::abs(facet.normal)) <= kAlong) {
            turnedWalls += share;
            turnedWallsLean += share * facet.normal;
        }
    }
    // Walls are plumb whichever way they face, and face all ways. A gabled roof is plumb along its ridge too, but its
    // normals lean one way. Beyond that, there is more floor than wall of any one direction, slopes face the sky, the
    // bottom is flatter than the top, and most of a building is in its lower half.
    const double walls = std::max(0.0, turnedWalls - 2 * glm::length(turnedWallsLean));
    return 2 * walls + floors + 3 * std::abs(roofs) + 2 * std::max(0.0, base) + 3 * std::max(0.0, lowness);
}

/// A quarter of the wall area is in triangles at least this high; windows cut up the rest. 0 if there is little wall.
double typicalWallHeight(const Sample& sample, int up) {
    std::vector<Facet> walls;
    double wallArea = 0;
    for (const Facet& facet : sample.facets) {
        if (std::abs(facet.normal[up]) > kAcross) continue;
        walls.push_back(facet);
        wallArea += facet.area;
    }
    if (wallArea < 0.1 * sample.area) return 0;
    std::sort(walls.begin(), walls.end(), [up](const Facet& a, const Facet& b) { return a.size[up] < b.size[up]; });
    double below = 0;
    for (const Facet& wall : walls) {
        below += wall.area;
        if (below >= 0.75 * wallArea) return wall.size[up];
    }
    return 0;
}

}  // namespace

UpAxis guessUpAxis(const Model& model) {
    // Most files that state nothing are Y-up, so a near tie goes that way.
    constexpr double kLead = 0.2;
    const Sample sample = takeSample(model);
    if (sample.extent.empty()) return UpAxis::Y;
    if (isOnMap(sample.extent, 2)) return UpAxis::Z;
    if (isOnMap(sample.extent, 1)) return UpAxis::Y;

    // Planes are as likely walls as floors.
    const dvec3 size = sample.extent.max - sample.extent.min;
    const auto acrossZ = [](const Facet& facet) { return std::abs(facet.normal.z) > 1 - 1e-9; };
    const bool stacked = !sample.facets.empty() && std::all_of(sample.facets.begin(), sample.facets.end(), acrossZ);
    if (stacked || minComponent(size) <= 1e-5 * maxComponent(size)) return UpAxis::Y;

    const double forY = evidenceOfExtent(sample.extent, 1) + evidenceOfFaces(sample, 1);
    const double forZ = evidenceOfExtent(sample.extent, 2) + evidenceOfFaces(sample, 2);
    return forZ > forY + kLead ? UpAxis::Z : UpAxis::Y;
}

double guessMetresPerUnit(const Model& model, UpAxis up) {
    const Sample sample = takeSample(model);
    if (sample.extent.empty()) return 1;
    const int axis = up == UpAxis::Y ? 1 : 2;
    if (isOnMap(sample.extent, axis) && sample.extent.max[axis] - sample.extent.min[axis] < 2000) return 1;
    const dvec3 size = sample.extent.max - sample.extent.min;

    // A storey is 2 to 20 m high. Scans have no large triangles to tell by, but only mountains are 900 m high, and
    // they are far wider than that.
    const double wall = typicalWallHeight(sample, axis);
    const double height = maxComponent(size) < 5 * size[axis] || size[axis] > kHighestGround ? size[axis] : 0;
    if (wall >= 2000 || (wall < 200 && height >= 2000)) return 0.001;
    if (wall >= 200 || height >= 900) return height >= 20'000 ? 0.001 : 0.01;
    return 1;
}

}  // namespace sightline
