#include "import/city/reference_system.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace sightline::city {
namespace {

/// The first number of four or five digits: "urn:ogc:def:crs,crs:EPSG:6.12:3068,crs:EPSG:6.12:5783" gives 3068.
int epsgCodeIn(std::string_view system) {
    for (size_t at = system.find("EPSG"); at < system.size(); ++at) {
        int code = 0;
        const char* const end = std::from_chars(system.data() + at, system.data() + system.size(), code).ptr;
        if (code >= 1000 && code <= 99999) return code;
        at = std::max(at, static_cast<size_t>(end - system.data()));
    }
    return 0;
}

/// Most are numbered from 4000. The others are those of Japan, the United States, Australia and Europe, and WGS 84
/// with heights over the geoid.
bool isInDegrees(int code) {
    constexpr auto kOthers = std::to_array({5498, 6318, 6319, 6349, 6667, 6668, 6697, 7843, 7844, 9067, 9518, 9707});
    return (code >= 4000 && code < 5000) || std::ranges::count(kOthers, code) > 0;
}

/// The State Plane systems of the United States.
bool isInFeet(int code) {
    return (code >= 2222 && code <= 2289) || (code >= 3433 && code <= 3438) || code == 6539;
}

}  // namespace

Projection::Projection(std::string_view system, bool latitudeFirst, const Extent& extent, LocalFrame& frame)
    : latitudeFirst_(latitudeFirst) {
    if (extent.empty()) return;
    const int code = epsgCodeIn(system);
    const bool crs84 = system.find("CRS84") != std::string_view::npos;
    const dvec3 middle = (extent.min + extent.max) / 2.0;
    const dvec3 size = extent.max - extent.min;
    const dvec3 reach = glm::max(glm::abs(extent.min), glm::abs(extent.max));

    // Read as metres, a town in degrees is a needle.
    const double width = std::max(size.x, size.y);
    const bool needle = width < 1 && width < size.z / 100;
    if (std::max(reach.x, reach.y) <= 180 && std::min(reach.x, reach.y) <= 90 &&
        (isInDegrees(code) || crs84 || needle)) {
        kind_ = Kind::Degrees;
        latitudeFirst_ = reach.y > 90 || (reach.x <= 90 && latitudeFirst && !crs84);
    } else if (isOnEarth(middle) && (code == 4978 || code == 4936 || reach.z > 10'000)) {
        kind_ = Kind::EarthCentred;
    }
    if (kind_ != Kind::Map) fromEarth_ = frame.fromEarth(toEarth(middle));
    if (kind_ == Kind::Map && isInFeet(code)) metresPerUnit_ = 1200.0 / 3937;
}

dvec3 Projection::toEarth(const dvec3& position) const {
    if (kind_ == Kind::EarthCentred) return position;
    const dvec2 angles = glm::radians(dvec2(position));
    return latitudeFirst_ ? earthCentred(angles.y, angles.x, position.z) : earthCentred(angles.x, angles.y, position.z);
}

dvec3 Projection::operator()(const dvec3& position) const {
    return kind_ == Kind::Map ? position : dvec3(fromEarth_ * dvec4(toEarth(position), 1));
}

dmat4 Projection::frameAt(const dvec3& position) const {
    dmat4 frame(dmat3(fromEarth_) * (kind_ == Kind::Degrees ? eastNorthUp(toEarth(position)) : dmat3(1)));
    frame[3] = dvec4((*this)(position), 1);
    return frame;
}

}  // namespace sightline::city
