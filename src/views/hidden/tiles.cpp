#include "views/hidden/tiles.h"

#include <algorithm>

namespace sightline {
namespace {

/// A tile with more triangles than this is divided, which bounds the time of a step and the memory of a thread.
constexpr double kTileTriangles = 6000;
constexpr int kLeastTileHeight = 4;

double samplesIn(const PixelRect& rect) {
    return (rect.max.x - rect.min.x + 1.0) * (rect.max.y - rect.min.y + 1.0);
}

struct TileMaker {
    std::span<const Draw> draws;
    bool rows;
    std::vector<PixelRect> reach;  ///< Of each draw.
    std::vector<ScreenTile> tiles;

    bool crowded(const ScreenTile& tile) const {
        double triangles = 0;
        for (const uint32_t i : tile.draws) {
            triangles += draws[i].triangles.count() * samplesIn(reach[i].intersection(tile.rect)) / samplesIn(reach[i]);
        }
        return triangles > kTileTriangles;
    }

    /// Cuts a tile into a grid of smaller ones, and hands each its draws.
    void divide(const ScreenTile& whole, int height) {
        const ivec2 extent = whole.rect.max - whole.rect.min + 1;
        const ivec2 step(rows ? extent.x : height, height);
        const ivec2 count = (extent + step - 1) / step;
        std::vector<ScreenTile> parts;
        for (int i = 0; i < count.x * count.y; ++i) {
            const ivec2 corner = whole.rect.min + step * ivec2(i % count.x, i / count.x);
            parts.push_back({whole.rect.intersection({corner, corner + step - 1}), height});
        }
        for (const uint32_t draw : whole.draws) {
            const PixelRect inside = reach[draw].intersection(whole.rect);
            const ivec2 first = (inside.min - whole.rect.min) / step;
            const ivec2 last = (inside.max - whole.rect.min) / step;
            for (int y = first.y; y <= last.y; ++y) {
                for (int x = first.x; x <= last.x; ++x) parts[y * count.x + x].draws.push_back(draw);
            }
        }
        for (ScreenTile& part : parts) {
            if (height > kLeastTileHeight && crowded(part)) {
                divide(part, height / 2);
            } else {
                tiles.push_back(std::move(part));
            }
        }
    }
};

}  // namespace

std::vector<ScreenTile> makeTiles(const Projector& projector, std::span<const Draw> draws, const ivec2& size,
                                  const Tiling& tiling) {
    TileMaker maker{draws, tiling.rows};
    ScreenTile screen{{ivec2(0), size - 1}};
    for (uint32_t i = 0; i < draws.size(); ++i) {
        const Aabb box = projector.boundsOf(draws[i]).grown(Projector::kMargin + 0.01f);
        const std::array<dvec3, 2> ends = {box.min, box.max};
        maker.reach.push_back(box.empty() ? PixelRect() : samplesAround(ends, screen.rect));
        if (!maker.reach.back().empty()) screen.draws.push_back(i);
    }
    maker.divide(screen, tiling.height);
    std::ranges::sort(maker.tiles, {},
                      [&](const ScreenTile& tile) { return glm::length(vec2(tile.rect.min + tile.rect.max - size)); });
    return std::move(maker.tiles);
}

}  // namespace sightline
