// What most formats have in common: lists of positions in doubles, and polygons that index them.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "import/draft.h"

namespace sightline {

struct Corner {
    uint32_t position = 0;
    uint32_t uv = kNone;
    uint32_t normal = kNone;
};

/// Polygons, polylines or points of one material.
struct FaceList {
    uint32_t material = 0;
    Topology topology = Topology::Triangles;
    std::vector<Corner> corners;
    std::vector<uint32_t> sizes;  ///< The number of corners of each face.
    std::vector<vec4> colours;    ///< Linear; one a face, or none.
    vec2 uvScale{1};
    vec2 uvOffset{0};

    void add(std::span<const Corner> face);
};

struct SoupObject {
    std::string name;
    std::string parent;  ///< The name of what holds it, if the format has that.
    std::vector<FaceList> lists;
    std::string className;
    std::optional<std::vector<ModelInstance>> copies;  ///< If it is a template: where it stands, and as what.
};

/// The reader sees to it that every index is in range.
struct PolygonSoup {
    std::vector<dvec3> positions;
    std::vector<vec4> colours;  ///< Linear; one a position, or none.
    std::vector<vec2> uvs;      ///< With v running upwards.
    std::vector<vec3> normals;
    std::vector<SoupObject> objects;

    /// Makes an object of all positions, for a file that has no faces.
    void addPointCloud(const std::string& name, uint32_t material);
};

/// Adds each object to the draft as a mesh of triangles around a centre, and an instance at that centre.
void addSoup(PolygonSoup soup, Draft& draft, Reading& reading);

/// What a soup of one object and the mesh that addSoup() makes of it take together, at the least.
inline uint64_t leastBytesOfSoup(uint64_t positions, uint64_t faces) {
    return positions * (sizeof(dvec3) + sizeof(ModelVertex)) + faces * (3 * sizeof(Corner) + 4 * sizeof(uint32_t));
}

/// Parsing is this much of the time that reading such a file takes; addSoup() is the rest.
inline constexpr double kParsingShare = 0.7;

/// The number of lines or faces between two reports of progress.
inline constexpr uint64_t kReportEvery = 1 << 14;

}  // namespace sightline
