// Jacobi's method: each rotation clears one entry off the diagonal, and a few sweeps clear them all.
#include "spatial/principal_axes.h"

#include <algorithm>
#include <array>
#include <functional>

namespace sightline {
namespace {

constexpr int kSweeps = 5;

dmat3 covarianceOf(std::span<const vec3> points) {
    dvec3 mean(0);
    for (const vec3& point : points) mean += dvec3(point) / static_cast<double>(points.size());
    dmat3 covariance(0);
    for (const vec3& point : points) covariance += glm::outerProduct(dvec3(point) - mean, dvec3(point) - mean);
    return covariance;
}

}  // namespace

dmat3 principalAxes(std::span<const vec3> points) {
    dmat3 matrix = covarianceOf(points);
    dmat3 axes(1);
    for (int step = 0; step < 3 * kSweeps; ++step) {
        const int p = step % 3;
        const int q = (step + 1) % 3;
        if (std::abs(matrix[p][q]) <= 1e-9 * (matrix[p][p] + matrix[q][q])) continue;
        // The smaller of the two angles that do it. The larger swaps the axes, and an entry can then dodge for ever.
        const double angle = 0.5 * std::atan(2 * matrix[p][q] / (matrix[p][p] - matrix[q][q]));
        dmat3 rotation(1);
        rotation[p][p] = rotation[q][q] = std::cos(angle);
        rotation[p][q] = std::sin(angle);
        rotation[q][p] = -rotation[p][q];
        matrix = glm::transpose(rotation) * matrix * rotation;
        axes = axes * rotation;
    }
    std::array<int, 3> order = {0, 1, 2};
    std::ranges::sort(order, std::greater(), [&](int axis) { return matrix[axis][axis]; });
    return {axes[order[0]], axes[order[1]], axes[order[2]]};
}

}  // namespace sightline
