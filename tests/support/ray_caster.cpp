#include "support/ray_caster.h"

#ifdef SIGHTLINE_EMBREE

#include <algorithm>
#include <limits>
#include <numeric>

#include "support/embree.h"

namespace sightline::test {
namespace {

void attach(RTCScene scene, RTCGeometry geometry) {
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
}

RTCScene sceneOf(RTCDevice device, const RayCaster::Corners& corners) {
    RTCScene scene = rtcNewScene(device);
    if (!corners.empty()) {
        RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
        auto* vertices = static_cast<vec3*>(rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0,
                                                                    RTC_FORMAT_FLOAT3, sizeof(vec3), corners.size()));
        auto* indices = static_cast<uint32_t*>(rtcSetNewGeometryBuffer(
            geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 3 * sizeof(uint32_t), corners.size() / 3));
        std::ranges::copy(corners, vertices);
        std::iota(indices, indices + corners.size(), 0);
        attach(scene, geometry);
    }
    rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
    rtcCommitScene(scene);
    return scene;
}

}  // namespace

bool RayCaster::available() {
    return true;
}

RayCaster::RayCaster(const std::vector<Corners>& meshes, const std::vector<Placement>& placements) {
    // A scene keeps alive what it refers to, but in Embree 4 not its device.
    RTCDevice device = rtcNewDevice("threads=1");
    RTCScene world = rtcNewScene(device);
    scene_.reset(world, [device](RTCScene scene) {
        rtcReleaseScene(scene);
        rtcReleaseDevice(device);
    });
    std::vector<RTCScene> scenes;
    scenes.reserve(meshes.size());
    for (const Corners& corners : meshes) scenes.push_back(sceneOf(device, corners));
    for (const Placement& placement : placements) {
        RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_INSTANCE);
        rtcSetGeometryInstancedScene(geometry, scenes[placement.mesh]);
        rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT4X4_COLUMN_MAJOR, &placement.transform);
        attach(world, geometry);
    }
    rtcCommitScene(world);
    for (RTCScene scene : scenes) rtcReleaseScene(scene);
}

std::optional<RayCaster::Hit> RayCaster::cast(const vec3& origin, const vec3& direction, float from) const {
    RTCRayHit query{{origin.x, origin.y, origin.z, from, direction.x, direction.y, direction.z, 0,
                     std::numeric_limits<float>::infinity(), ~0U}};
    query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    intersectOne(static_cast<RTCScene>(scene_.get()), query);
    const RTCHit& hit = query.hit;
    if (hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
    return Hit{hit.instID[0], hit.primID, query.ray.tfar, {hit.Ng_x, hit.Ng_y, hit.Ng_z}};
}

}  // namespace sightline::test

#else

#include <stdexcept>

namespace sightline::test {

bool RayCaster::available() {
    return false;
}

RayCaster::RayCaster(const std::vector<Corners>& /*meshes*/, const std::vector<Placement>& /*placements*/) {
    throw std::logic_error("the test lacks SKIP_WITHOUT_EMBREE()");
}

std::optional<RayCaster::Hit> RayCaster::cast(const vec3& /*origin*/, const vec3& /*direction*/, float /*from*/) const {
    return std::nullopt;
}

}  // namespace sightline::test

#endif
