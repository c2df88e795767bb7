#include "render/effects/cascades.h"

#include <gtest/gtest.h>

#include <set>

#include "scene/build.h"
#include "support/shapes.h"

namespace sightline {
namespace {

TEST(Cascades, MissingTilesAreExactlyTheNewOnesAndNeverWrap) {
    const auto windowAt = [](int64_t x, int64_t y) { return Tiles{{x, y}, {x + kTilesAcross, y + kTilesAcross}}; };
    const Tiles held = windowAt(-5, 3);
    for (int64_t x = -25; x < 15; x += 3) {
        for (int64_t y = -20; y < 25; y += 1) {
            std::set<std::pair<int64_t, int64_t>> drawn;
            for (const Tiles& piece : missingTiles(windowAt(x, y), held)) {
                const ivec2 end = wrappedTile(piece.min) + ivec2(piece.max - piece.min);
                ASSERT_LE(std::max(end.x, end.y), kTilesAcross);
                for (int64_t i = piece.min.x; i < piece.max.x; ++i) {
                    for (int64_t j = piece.min.y; j < piece.max.y; ++j) ASSERT_TRUE(drawn.insert({i, j}).second);
                }
            }
            const auto overlap = [](int64_t apart) { return std::max<int64_t>(0, kTilesAcross - std::abs(apart)); };
            EXPECT_EQ(std::ssize(drawn), int64_t{kTilesAcross} * kTilesAcross - overlap(x + 5) * overlap(y - 3));
        }
    }
}

TEST(Cascades, EachLevelHoldsItsReachAndALargeWorldIsCutShort) {
    const Scene scene = buildScene(test::randomTown(1, 40));
    const World world(scene);
    const dvec3 toSun = glm::normalize(dvec3(1, 2, 0.5));
    for (uint32_t seed = 0; seed < 50; ++seed) {
        const View view(world, test::randomCamera(seed, 40), {640, 360});
        const CascadeLayout layout = layOutCascades(world, view, toSun, 1e9);
        ASSERT_GE(layout.levels.size(), 2U);
        EXPECT_TRUE(layout.whole);
        double reach = layout.firstReach;
        for (const Cascade& level : layout.levels) {
            const dvec2 eye = view.eye * layout.axes;
            const dvec2 room = glm::min(eye - dvec2(level.tiles.min) * level.tileWidth,
                                        dvec2(level.tiles.max) * level.tileWidth - eye);
            EXPECT_GT(std::min(room.x, room.y), 1.03 * reach);
            reach *= kLevelRatio;
        }

        const CascadeLayout frugal = layOutCascades(world, view, toSun, 10);
        EXPECT_EQ(frugal.levels.size(), 1U);
        EXPECT_FALSE(frugal.whole);
    }
}

}  // namespace
}  // namespace sightline
