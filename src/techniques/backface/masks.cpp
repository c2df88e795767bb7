// Zhang and Hoff 1997, "Fast Backface Culling Using Normal Masks". Each triangle stores the place of its normal's class
// in a bit mask. A frame marks the classes that look away along every ray of the view, and one AND tests a triangle.
//
// The rays are taken into the mesh's space, so each orientation has masks of its own. They are made when first needed.
#include "techniques/backface/masks.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <map>

#include "culling/sketch.h"
#include "geometry/facing.h"
#include "techniques/backface/margin.h"

namespace sightline {
namespace {

/// Snapping can turn over a face that is nearly edge-on, and a small far one more easily. So masks come in levels, each
/// of which wants its normals to lean away twice as much as the one before.
constexpr float kLeastLean = 1.0f / 128;
constexpr int kLevels = 7;

/// A triangle this much thinner than its cluster's mean gets no class, so as not to raise the level for the others.
constexpr float kSliver = 1.0f / 16;

/// Each thread keeps the masks that it made last. A traversal meets an instance's clusters close together.
constexpr int kCacheBits = 9;

std::vector<uint32_t> numberOrientations(const World& world) {
    using Linear = std::array<uint32_t, 9>;
    std::map<Linear, uint32_t> known;
    std::vector<uint32_t> numbers;
    numbers.reserve(world.instanceSlots());
    for (uint32_t index = 0; index < world.instanceSlots(); ++index) {
        const auto linear = std::bit_cast<Linear>(mat3(world.instance(index).transform));
        numbers.push_back(known.try_emplace(linear, static_cast<uint32_t>(known.size())).first->second);
    }
    return numbers;
}

}  // namespace

BackfaceMasksFilter::BackfaceMasksFilter(const Hierarchy& hierarchy, int grid, int sectors)
    : BackfaceFilter(hierarchy), grid_(grid), sectors_(sectors) {
    update();
}

void BackfaceMasksFilter::update() {
    updateTables(classes_, [&](const Chunk& chunk) {
        Classes classes{std::vector<ClassCode>(chunk.triangleCount()),
                        std::vector<float>(chunk.clusterCount(), std::numeric_limits<float>::max())};
        tbb::parallel_for(size_t{0}, chunk.clusters.size(), [&](size_t i) { classifyCluster(chunk, i, classes); });
        return classes;
    });
    const World& world = hierarchy().world;
    if (orientations_.empty() || revision_ != world.revision()) orientations_ = numberOrientations(world);
    revision_ = world.revision();
}

void BackfaceMasksFilter::classifyCluster(const Chunk& chunk, size_t index, Classes& classes) const {
    const Cluster& cluster = chunk.clusters[index];
    std::array<float, kMaxClusterTriangles> inradii{};
    float mean = 0;
    for (uint32_t i = 0; i < cluster.triangleCount; ++i) {
        const auto [a, b, c] = chunk.corners(cluster.firstTriangle + i);
        const FacePlane plane(a, b, c);
        if (plane.inradius > 0) classes.codes[cluster.firstTriangle + i] = classify(plane.normal, grid_);
        inradii[i] = plane.inradius;
        mean += plane.inradius / static_cast<float>(cluster.triangleCount);
    }
    for (uint32_t i = 0; i < cluster.triangleCount; ++i) {
        if (inradii[i] > kSliver * mean) {
            classes.leastInradii[index] = std::min(classes.leastInradii[index], inradii[i]);
        } else {
            classes.codes[cluster.firstTriangle + i] = {};
        }
    }
}

bool BackfaceMasksFilter::begin(const View& view) {
    ++stamp_;
    return BackfaceFilter::begin(view);
}

void BackfaceMasksFilter::test(const Space& /*space*/, std::span<Visit> /*visits*/, std::span<Verdict> verdicts,
                               Counts& /*counts*/) const {
    std::ranges::fill(verdicts, Verdict::KeepAll);  // All its work is in trim().
}

void BackfaceMasksFilter::trim(const Space& space, uint32_t cluster, TriangleMask& triangles) const {
    const Cluster& here = space.chunk->clusters[cluster];
    const Classes& classes = classes_[space.chunkIndex];
    if (surfaceOf(here).showsBack(view().faces)) return;

    // A face that leans away by s from a ray has the eye s times its distance behind its plane.
    const float margin = BackfaceMargin(view(), space, here.box).at(classes.leastInradii[cluster]);
    const float distance =
        std::max(here.box.distanceTo(space.eye), view().nearDistance / maxComponent(space.axisScale));
    float behind = kLeastLean * (view().orthographic ? 1 : distance);
    int level = 0;
    for (; level < kLevels && behind <= margin; ++level) behind *= 2;
    if (level == kLevels) return;

    const ClassMask& mask = maskFor(space, sectorsOf(space, here.box), level);
    const ClassCode* codes = &classes.codes[here.firstTriangle];
    for (uint32_t first = 0; first < here.triangleCount; first += 64) {
        uint64_t away = 0;
        for (uint32_t i = std::min(here.triangleCount, first + 64); i-- > first;)
            away = 2 * away + (codes[i].in(mask) ? 1 : 0);
        triangles.words[first / 64] &= ~away;
    }
}

PixelRect BackfaceMasksFilter::sectorsOf(const Space& space, const Aabb& box) const {
    if (sectors_ == 1) return {ivec2(0), ivec2(0)};
    const ScreenBox screen = space.project(view(), box);
    const vec2 scale = static_cast<float>(sectors_) / vec2(view().size);
    const auto last = static_cast<float>(sectors_ - 1);
    return {glm::clamp(screen.min * scale, 0.0f, last), glm::clamp(screen.max * scale, 0.0f, last)};
}

ClassMask BackfaceMasksFilter::makeMask(const mat4x3& transform, const PixelRect& sectors, int level) const {
    const mat3 toMesh = glm::inverse(dmat3(mat3(transform)));
    const vec2 sectorSize = vec2(view().size) / static_cast<float>(sectors_);
    std::array<vec3, 4> rays{};
    for (int corner = 0; corner < 4; ++corner) {
        const ivec2 at((corner & 1) != 0 ? sectors.max.x + 1 : sectors.min.x,
                       (corner & 2) != 0 ? sectors.max.y + 1 : sectors.min.y);
        rays[corner] = glm::normalize(toMesh * view().rayThrough(vec2(at) * sectorSize).direction);
    }
    return classesLookingAway(rays, std::ldexp(kLeastLean, level), grid_);
}

const ClassMask& BackfaceMasksFilter::maskFor(const Space& space, const PixelRect& sectors, int level) const {
    uint64_t key = uint64_t{orientations_[space.instance]} * kLevels + level;
    for (const int side : {sectors.min.x, sectors.min.y, sectors.max.x, sectors.max.y})
        key = key * kMaxMaskSectors + side;

    std::vector<CachedMask>& cache = caches_.local();
    cache.resize(size_t{1} << kCacheBits);
    CachedMask& slot = cache[key * 0x9e3779b97f4a7c15 >> (64 - kCacheBits)];  // Fibonacci hashing.
    if (slot.stamp != stamp_ || slot.key != key) slot = {stamp_, key, makeMask(*space.transform, sectors, level)};
    return slot.mask;
}

std::vector<Figure> BackfaceMasksFilter::figures() const {
    if (!begun()) return {};
    int marked = 0;
    for (const uint8_t byte : makeMask(mat4x3(1), {ivec2(0), ivec2(sectors_ - 1)}, 0)) marked += std::popcount(byte);
    return {{"classes", 6.0 * grid_ * grid_}, {"classes_facing_away", static_cast<double>(marked)}};
}

void BackfaceMasksFilter::sketch(std::string_view /*name*/, SketchLayer& layer) const {
    if (!begun()) return;
    const ClassMask whole = makeMask(mat4x3(1), {ivec2(0), ivec2(sectors_ - 1)}, 0);
    const ClassMask middle = makeMask(mat4x3(1), {ivec2(sectors_ / 2), ivec2(sectors_ / 2)}, 0);

    // The cube is unfolded into a cross: -X, +Z, +X and -Z in a row, with +Y above and -Y below. Each face is given
    // by its place, its normal and the direction that runs to the right on it.
    struct Side {
        ivec2 place;
        vec3 normal;
        vec3 right;
    };
    const std::array<Side, 6> sides = {{{{0, 1}, {-1, 0, 0}, {0, 0, 1}},
                                        {{1, 1}, {0, 0, 1}, {1, 0, 0}},
                                        {{2, 1}, {1, 0, 0}, {0, 0, -1}},
                                        {{3, 1}, {0, 0, -1}, {-1, 0, 0}},
                                        {{1, 0}, {0, 1, 0}, {1, 0, 0}},
                                        {{1, 2}, {0, -1, 0}, {1, 0, 0}}}};
    const int square = 72 / grid_;
    const int width = square * grid_;
    Image image{"Classes", 4 * width, 3 * width,
                std::vector<u8vec4>(size_t{12} * width * width, u8vec4(24, 26, 30, 255))};
    for (const Side& side : sides) {
        for (int i = 0; i < width * width; ++i) {
            const ivec2 pixel(i % width, i / width);
            if (pixel.x % square == 0 || pixel.y % square == 0) continue;
            const vec2 onFace = (vec2(pixel) + 0.5f) * (2.0f / static_cast<float>(width)) - 1.0f;
            const ClassCode code =
                classify(side.normal + onFace.x * side.right + onFace.y * glm::cross(side.right, side.normal), grid_);
            const ivec2 at = side.place * width + pixel;
            image.pixels[at.y * image.width + at.x] = code.in(whole)    ? u8vec4(235, 120, 50, 255)
                                                      : code.in(middle) ? u8vec4(235, 205, 110, 255)
                                                                        : u8vec4(95, 110, 130, 255);
        }
    }
    layer.buffers.push_back(std::move(image));
    layer.caption = fmt::format("{} classes of an unturned mesh. Orange ones face away all over the screen{}.",
                                6 * grid_ * grid_, sectors_ > 1 ? ", yellow ones in its middle sector" : "");
}

}  // namespace sightline
