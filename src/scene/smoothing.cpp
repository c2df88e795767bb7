#include "scene/smoothing.h"

#include <algorithm>

namespace sightline {
namespace {

constexpr size_t kLeastDenseTriangles = 100'000;

/// A vertex is on a crease if one of its faces is more than 30 degrees from their mean.
constexpr float kCreaseCosine = 0.866f;

/// Towns and machines have far fewer, and keep their facets.
constexpr double kLeastSmoothShare = 0.8;

bool lacksNormal(const VertexAttributes& vertex) {
    return glm::i8vec3(vertex.normal) == glm::i8vec3(0);
}

/// Zero for a triangle with no area.
vec3 unitNormalOf(const Soup& soup, uint32_t triangle) {
    const auto [a, b, c] = soup.corners(triangle);
    return normalizeOrZero(glm::cross(dvec3(b - a), dvec3(c - a)));
}

void markSmoothed(Soup& soup, std::vector<Surface>& surfaces) {
    std::vector<uint32_t> copyOf(surfaces.size(), kNone);
    for (Soup::Triangle& triangle : soup.triangles) {
        uint32_t& copy = copyOf[triangle.surface];
        if (copy == kNone) {
            Surface smoothed = surfaces[triangle.surface];
            smoothed.smoothed = true;
            copy = static_cast<uint32_t>(std::ranges::find(surfaces, smoothed) - surfaces.begin());
            if (copy == surfaces.size()) surfaces.push_back(smoothed);
        }
        triangle.surface = copy;
    }
}

}  // namespace

void smoothDenseSoup(Soup& soup, std::vector<Surface>& surfaces) {
    // With a vertex for each triangle or more, few are shared.
    if (soup.triangles.size() < std::max(kLeastDenseTriangles, soup.positions.size())) return;
    if (!std::ranges::all_of(soup.attributes, lacksNormal)) return;

    std::vector<vec3> means(soup.positions.size(), vec3(0));
    for (uint32_t triangle = 0; triangle < soup.triangles.size(); ++triangle) {
        const vec3 normal = unitNormalOf(soup, triangle);
        for (const uint32_t vertex : soup.triangles[triangle].vertices) means[vertex] += normal;
    }
    for (vec3& mean : means) mean = normalizeOrZero(mean);
    for (uint32_t triangle = 0; triangle < soup.triangles.size(); ++triangle) {
        const vec3 normal = unitNormalOf(soup, triangle);
        for (const uint32_t vertex : soup.triangles[triangle].vertices) {
            if (normal != vec3(0) && glm::dot(normal, means[vertex]) < kCreaseCosine) means[vertex] = vec3(0);
        }
    }

    const auto creased = static_cast<double>(std::ranges::count(means, vec3(0)));
    if (creased > (1 - kLeastSmoothShare) * static_cast<double>(means.size())) return;
    for (size_t vertex = 0; vertex < means.size(); ++vertex) {
        glm::i8vec4& normal = soup.attributes[vertex].normal;
        normal = packNormal(means[vertex], normal.w);
    }
    markSmoothed(soup, surfaces);
}

}  // namespace sightline
