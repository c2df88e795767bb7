#include "import/earth.h"

#include <algorithm>
#include <cmath>

#include "import/centres.h"

namespace sightline {
namespace {

constexpr double kEquatorRadius = 6378137;
constexpr double kFlattening = 1 / 298.257223563;
constexpr double kEccentricitySquared = kFlattening * (2 - kFlattening);
constexpr double kHighestPeak = 9000;

double primeVerticalRadius(double latitude) {
    return kEquatorRadius / std::sqrt(1 - kEccentricitySquared * std::sin(latitude) * std::sin(latitude));
}

/// Longitude and latitude. Each round gains two digits.
dvec2 anglesOf(const dvec3& point) {
    const double fromAxis = std::hypot(point.x, point.y);
    double latitude = std::atan2(point.z, fromAxis * (1 - kEccentricitySquared));
    for (int round = 0; round < 4; ++round) {
        latitude =
            std::atan2(point.z + kEccentricitySquared * primeVerticalRadius(latitude) * std::sin(latitude), fromAxis);
    }
    return {std::atan2(point.y, point.x), latitude};
}

dvec3 footOf(const dvec3& point) {
    const dvec2 angles = anglesOf(point);
    return earthCentred(angles.x, angles.y, 0);
}

double heightOf(const dvec3& point) {
    return glm::dot(point - footOf(point), eastNorthUp(point)[2]);
}

/// Vertices from all over the model, and not too many.
std::vector<dvec3> samplePoints(const Model& model) {
    constexpr size_t kInstances = 256;
    constexpr size_t kOfEach = 64;
    std::vector<dvec3> points;
    for (size_t i = 0; i < model.instances.size(); i += model.instances.size() / kInstances + 1) {
        const std::vector<ModelVertex>& vertices = model.meshes[model.instances[i].mesh].vertices;
        for (size_t k = 0; k < vertices.size(); k += vertices.size() / kOfEach + 1) {
            points.emplace_back(model.instances[i].transform * dvec4(vertices[k].position, 1));
        }
    }
    return points;
}

double thicknessAlong(const std::vector<dvec3>& points, const dvec3& direction) {
    const auto along = [&](const dvec3& point) { return glm::dot(point, direction); };
    const auto [low, high] = std::ranges::minmax(points, {}, along);
    return along(high) - along(low);
}

}  // namespace

dvec3 earthCentred(double longitude, double latitude, double height) {
    const double radius = primeVerticalRadius(latitude);
    const double fromAxis = (radius + height) * std::cos(latitude);
    return {fromAxis * std::cos(longitude), fromAxis * std::sin(longitude),
            (radius * (1 - kEccentricitySquared) + height) * std::sin(latitude)};
}

bool isOnEarth(const dvec3& point) {
    return isUsable(point) && std::abs(heightOf(point)) < kHighestPeak;
}

dmat3 eastNorthUp(const dvec3& point) {
    const dvec2 angles = anglesOf(point);
    const dvec3 east(-std::sin(angles.x), std::cos(angles.x), 0);
    const dvec3 up(std::cos(angles.y) * east.y, -std::cos(angles.y) * east.x, std::sin(angles.y));
    return {east, glm::cross(up, east), up};
}

const dmat4& LocalFrame::fromEarth(const dvec3& near) {
    if (!fromEarth_) {
        const dmat3 turn = glm::transpose(eastNorthUp(near));
        fromEarth_ = dmat4(turn);
        (*fromEarth_)[3] = dvec4(turn * -footOf(near), 1);
    }
    return *fromEarth_;
}

std::optional<dvec3> zenithOf(const Model& model) {
    const std::vector<dvec3> points = samplePoints(model);
    Extent extent;
    for (const dvec3& point : points) extent.add(point);
    if (extent.empty()) return std::nullopt;
    const dvec3 middle = (extent.min + extent.max) / 2.0;

    // The ellipsoid is 21 km flatter at the poles, so the height tells which axis goes through them.
    const dmat3 fromYUp(dvec3(1, 0, 0), dvec3(0, 0, 1), dvec3(0, -1, 0));
    const dmat3 toEarth = std::abs(heightOf(fromYUp * middle)) < std::abs(heightOf(middle)) ? fromYUp : dmat3(1);
    if (!isOnEarth(toEarth * middle)) return std::nullopt;
    const dvec3 zenith = glm::transpose(toEarth) * eastNorthUp(toEarth * middle)[2];

    // A map's northing can equal the earth's radius too. Then one coordinate is a height, and the model is thin in it.
    for (const dvec3& axis : {dvec3(0, 1, 0), dvec3(0, 0, 1)}) {
        if (std::abs(glm::dot(middle, axis)) < kHighestPeak &&
            thicknessAlong(points, zenith) > thicknessAlong(points, axis) / 4) {
            return std::nullopt;
        }
    }
    return zenith;
}

}  // namespace sightline
