// The CPU rasteriser by itself, beside Embree casting one ray a pixel. All of it runs on one thread, along the tour of
// the built-in city at 1280x720.
#include <benchmark/benchmark.h>

#include "generate/generate.h"
#include "scene/build.h"
#include "spatial/indexed_scene.h"
#include "support/embree.h"
#include "techniques/frustum/frustum.h"
#include "techniques/occlusion/raster/raster.h"

namespace sightline {
namespace {

constexpr int kViews = 8;
constexpr ivec2 kSize(1280, 720);

const IndexedScene& city() {
    static Progress progress;
    static const IndexedScene kCity(buildScene(generateModel("city", {}, progress)));
    return kCity;
}

std::vector<View> views() {
    std::vector<View> result;
    for (const Camera& camera : city().scene.tour.frames(kViews)) result.emplace_back(city().scene, camera, kSize);
    return result;
}

benchmark::Counter secondsEach(double count) {
    return {count, benchmark::Counter::kIsRate | benchmark::Counter::kInvert};
}

/// One strip as wide as the screen.
struct Rig {
    Rig() {
        quads.update(hierarchy, [](const Chunk& chunk) { return QuadTable(chunk); });
    }

    void run(const View& view) {
        frame.clear();
        traversal.begin(view, {filters}, frame);
        strip.begin(traversal, {{0, 0}, kSize - 1}, blocks);
        strip.cull(kernels, false);
    }

    Hierarchy hierarchy = city().hierarchy();
    FrustumFilter frustum{hierarchy, {}};
    std::array<ActiveFilter, 1> filters{{{&frustum, Stage::Frustum}}};
    PerChunk<QuadTable> quads;
    std::vector<DepthBuffer::Block> blocks =
        std::vector<DepthBuffer::Block>(DepthBuffer::blocksFor({{0, 0}, kSize - 1}));
    Strip strip{hierarchy, quads};
    Traversal traversal{hierarchy};
    RasterKernels kernels = rasterKernels();
    Frame frame;
};

/// Traversal and box tests are included in the time of a triangle.
void rasterFrames(benchmark::State& state) {
    Rig rig;
    const std::vector<View> path = views();
    double triangles = 0;
    while (state.KeepRunningBatch(kViews)) {
        for (const View& view : path) {
            rig.run(view);
            triangles += static_cast<double>(rig.strip.trianglesTested());
        }
    }
    if (rig.strip.result().draws.empty()) state.SkipWithError("nothing was visible");
    state.counters["per_triangle"] = secondsEach(triangles);
}

/// Projects and tests the box of every instance against a finished buffer.
void rasterBoxTests(benchmark::State& state) {
    Rig rig;
    const View view = views().front();
    rig.run(view);
    const Space world(rig.hierarchy, view, kNone);
    std::vector<Aabb> boxes;
    for (const Instance& instance : rig.hierarchy.scene.instances) {
        const ScreenBox box = world.project(view, instance.box);
        if (!box.touchesNear && !box.samples(kSize).empty()) boxes.push_back(instance.box);
    }
    size_t shown = 0;
    while (state.KeepRunning()) {
        shown = 0;
        for (const Aabb& box : boxes) {
            const ScreenBox screen = world.project(view, box);
            shown +=
                rig.kernels.mayShow(rig.strip.buffer(), screen.samples(kSize), screen.nearestDepth / view.nearDistance)
                    ? 1
                    : 0;
        }
    }
    if (shown == 0 || shown == boxes.size()) state.SkipWithError("the test told nothing apart");
    state.counters["per_box"] = secondsEach(static_cast<double>(boxes.size() * state.iterations()));
}

/// The scene with its instancing kept, as the rasteriser has it.
RTCScene embreeScene(RTCDevice device, const Scene& scene) {
    const auto attach = [](RTCScene to, RTCGeometry geometry) {
        rtcCommitGeometry(geometry);
        rtcAttachGeometry(to, geometry);
        rtcReleaseGeometry(geometry);
    };
    std::vector<RTCScene> meshes;
    for (const SharedChunk& chunk : scene.chunks) {
        RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
        auto* corners = static_cast<vec3*>(rtcSetNewGeometryBuffer(
            geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(vec3), size_t{3} * chunk->triangleCount()));
        auto* indices = static_cast<uint32_t*>(rtcSetNewGeometryBuffer(
            geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 3 * sizeof(uint32_t), chunk->triangleCount()));
        for (uint32_t i = 0; i < 3 * chunk->triangleCount(); ++i) {
            corners[i] = chunk->corners(i / 3)[i % 3];
            indices[i] = i;
        }
        attach(meshes.emplace_back(rtcNewScene(device)), geometry);
        rtcCommitScene(meshes.back());
    }
    RTCScene world = rtcNewScene(device);
    for (const Instance& instance : scene.instances) {
        RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_INSTANCE);
        rtcSetGeometryInstancedScene(geometry, meshes[instance.chunk]);
        rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR, &instance.transform[0].x);
        attach(world, geometry);
    }
    rtcCommitScene(world);
    for (RTCScene mesh : meshes) rtcReleaseScene(mesh);
    return world;
}

/// Casts the rays of 4 by 4 pixels as one packet, and returns how many hit.
size_t castPacket(RTCScene scene, const Ray& corner, const vec3& right, const vec3& up, const ivec2& first) {
    RTCRayHit16 rays{};
    alignas(64) std::array<int, 16> valid{};
    for (int i = 0; i < 16; ++i) {
        const vec2 pixel(first + ivec2(i % 4, i / 4));
        const vec3 direction = corner.direction + right * pixel.x + up * pixel.y;
        rays.ray.org_x[i] = corner.origin.x;
        rays.ray.org_y[i] = corner.origin.y;
        rays.ray.org_z[i] = corner.origin.z;
        rays.ray.dir_x[i] = direction.x;
        rays.ray.dir_y[i] = direction.y;
        rays.ray.dir_z[i] = direction.z;
        rays.ray.tfar[i] = std::numeric_limits<float>::infinity();
        rays.ray.mask[i] = ~0U;
        rays.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
        valid[i] = -1;
    }
    test::intersectCoherent(valid.data(), scene, rays);
    return 16 - std::count(rays.hit.geomID, rays.hit.geomID + 16, RTC_INVALID_GEOMETRY_ID);
}

void embreeFrames(benchmark::State& state) {
    RTCDevice device = rtcNewDevice(nullptr);
    RTCScene scene = embreeScene(device, city().scene);
    const std::vector<View> path = views();
    size_t hits = 0;
    while (state.KeepRunningBatch(kViews)) {
        for (const View& view : path) {
            const Ray corner = view.rayThrough(vec2(0.5f));
            const vec3 right = vec3(view.camera.right()) / view.focal;
            const vec3 up = vec3(view.camera.up()) / view.focal;
            for (int y = 0; y < kSize.y; y += 4) {
                for (int x = 0; x < kSize.x; x += 4) hits += castPacket(scene, corner, right, up, {x, y});
            }
        }
    }
    if (hits == 0) state.SkipWithError("no ray hit");
    state.counters["per_ray"] = secondsEach(static_cast<double>(state.iterations() * kSize.x * kSize.y));
    rtcReleaseScene(scene);
    rtcReleaseDevice(device);
}

BENCHMARK(rasterFrames)->Unit(benchmark::kMillisecond);
BENCHMARK(rasterBoxTests)->Unit(benchmark::kMicrosecond);
BENCHMARK(embreeFrames)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sightline

BENCHMARK_MAIN();
