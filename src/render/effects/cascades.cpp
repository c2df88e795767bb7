#include "render/effects/cascades.h"

#include <algorithm>

namespace sightline {
namespace {

constexpr double kFirstReachMetres = 12;

/// A level is worth drawing only if its texels are this many times finer than those of the whole world's map.
constexpr double kLeastGain = 1.7;

/// Half the extent of a box along each of the light's axes.
dvec3 halfExtentAlong(const dmat3& axes, const Aabb& box) {
    const dvec3 half = dvec3(box.size()) / 2.0;
    return {glm::dot(glm::abs(axes[0]), half), glm::dot(glm::abs(axes[1]), half), glm::dot(glm::abs(axes[2]), half)};
}

void addUnwrapped(const Tiles& tiles, std::vector<Tiles>& pieces) {
    if (tiles.empty()) return;
    const glm::i64vec2 edge = glm::min(tiles.min + glm::i64vec2(kTilesAcross - wrappedTile(tiles.min)), tiles.max);
    pieces.push_back({tiles.min, edge});
    addUnwrapped({{edge.x, tiles.min.y}, {tiles.max.x, edge.y}}, pieces);
    addUnwrapped({{tiles.min.x, edge.y}, tiles.max}, pieces);
}

}  // namespace

CascadeLayout layOutCascades(const World& world, const View& view, const dvec3& toLight, double mostTriangles) {
    const Scene& scene = world.scene();
    CascadeLayout layout{glm::mat3_cast(Camera::lookingAt(toLight, dvec3(0), scene.vertical()).rotation),
                         kFirstReachMetres / scene.metresPerUnit};
    const dvec2 eye = view.eye * layout.axes;
    const dvec2 all = 2.0 * halfExtentAlong(layout.axes, world.bounds());
    const dvec2 core = 2.0 * halfExtentAlong(layout.axes, scene.core);
    const double wholeWidth = 1.03 * std::max({all.x, all.y, double{scene.nearDistance}});
    const double nearest = view.orthographic ? view.camera.orthographicHeight : world.bounds().distanceTo(view.eye);
    const auto triangles = static_cast<double>(world.triangleCount());

    for (double reach = layout.firstReach; std::ssize(layout.levels) < kMostLevels; reach *= kLevelRatio) {
        const double width = kWidthOverReach * reach;
        const dvec2 share = glm::min(width / core, 1.0);
        if (kLeastGain * width > wholeWidth) break;
        if (!layout.levels.empty() && triangles * share.x * share.y > mostTriangles) break;
        const double tileWidth = width / kTilesAcross;
        const glm::i64vec2 middle(glm::round(glm::clamp(eye / tileWidth, -1e15, 1e15)));
        const glm::i64vec2 half(kTilesAcross / 2);
        layout.levels.push_back({dvec2(0), tileWidth, {middle - half, middle + half}});
        if (reach < nearest) layout.firstLevel = layout.levels.size();
    }
    if (layout.levels.empty() || triangles <= mostTriangles) {
        const dvec2 middle = dvec3(world.bounds().centre()) * layout.axes;
        layout.whole = {middle - wholeWidth / 2, wholeWidth / kTilesAcross, {{0, 0}, {kTilesAcross, kTilesAcross}}};
    }
    return layout;
}

std::vector<Tiles> missingTiles(const Tiles& wanted, const Tiles& held) {
    std::vector<Tiles> pieces;
    const Tiles kept{glm::max(wanted.min, held.min), glm::min(wanted.max, held.max)};
    if (kept.empty()) {
        addUnwrapped(wanted, pieces);
        return pieces;
    }
    addUnwrapped({wanted.min, {kept.min.x, wanted.max.y}}, pieces);
    addUnwrapped({{kept.max.x, wanted.min.y}, wanted.max}, pieces);
    addUnwrapped({{kept.min.x, wanted.min.y}, {kept.max.x, kept.min.y}}, pieces);
    addUnwrapped({{kept.min.x, kept.max.y}, {kept.max.x, wanted.max.y}}, pieces);
    return pieces;
}

ivec2 wrappedTile(const glm::i64vec2& tile) {
    return (ivec2(tile % int64_t{kTilesAcross}) + kTilesAcross) % kTilesAcross;
}

View viewOfTiles(const World& world, const dmat3& axes, const Cascade& cascade, const Tiles& tiles, int tileTexels,
                 const DriverPrecision& precision) {
    const Aabb& bounds = world.bounds();
    const double nearSide = glm::dot(dvec3(bounds.centre()), axes[2]) + 1.01 * halfExtentAlong(axes, bounds).z;
    const dvec2 middle = cascade.origin + dvec2(tiles.min + tiles.max) / 2.0 * cascade.tileWidth;
    const ivec2 count(tiles.max - tiles.min);
    const Camera camera{
        .position = world.scene().origin + axes * dvec3(middle, nearSide + 2 * world.scene().nearDistance),
        .rotation = glm::quat_cast(axes),
        .orthographicHeight = count.y * cascade.tileWidth};
    // A ceiling that faces only the room still keeps the sun out.
    return {world, camera, count * tileTexels, Faces::Two, precision};
}

}  // namespace sightline
