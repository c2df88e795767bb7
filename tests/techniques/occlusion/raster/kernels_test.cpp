// What the kernels do only to save work, which no picture and no count shows.
#include "techniques/occlusion/raster/kernels.h"

#include <gtest/gtest.h>

#include "scene/build.h"
#include "support/shapes.h"
#include "techniques/occlusion/raster/seams.h"

namespace sightline {
namespace {

/// One cluster of two squares that face the eye. The far one is stored first, and the near one hides it.
class RasterKernelsTest : public testing::Test {
protected:
    static Scene twoWalls() {
        Model model;
        test::addQuad(model, {-9, -9, -20}, {9, -9, -20}, {9, 9, -20}, {-9, 9, -20});
        test::addQuad(model, {-5, -5, -10}, {5, -5, -10}, {5, 5, -10}, {-5, 5, -10});
        return buildScene(std::move(model));
    }

    RasterKernelsTest() { buffer.reset(pixels, room); }

    /// Takes only the wall at that distance.
    void rasterise(float distance) {
        const Chunk& chunk = world.chunkOf(0);
        ASSERT_EQ(chunk.clusterCount(), 1U);
        TriangleMask wall;
        for (uint32_t i = 0; i < chunk.triangleCount(); ++i) {
            if (chunk.worldCorners(world.instance(0), i)[0].z == -distance) wall.set(i);
        }
        ASSERT_EQ(wall.count(), 2U);
        const Space space({scene, world, *tree}, view, 0);
        kernels.rasterise(buffer, seams, RasterFrame(view, pixels),
                          {.groups = quads.groupsOf(0),
                           .only = wall,
                           .rows = space.sampleRows(view),
                           .samples = pixels,
                           .nearest = 1,
                           .slack = space.slack(chunk.box())},
                          candidates);
    }

    Scene scene = twoWalls();
    World world{scene};
    std::shared_ptr<const TopTree> tree = world.topTree({});
    QuadTable quads{world.chunkOf(0)};
    View view{scene, {}, {256, 256}};
    PixelRect pixels{{0, 0}, {255, 255}};
    std::vector<DepthBuffer::Block> room{DepthBuffer::blocksFor(pixels)};
    DepthBuffer buffer;
    SeamFiller seams;
    Candidates candidates;
    RasterKernels kernels = rasterKernels();
};

TEST_F(RasterKernelsTest, ALargeQuadWaitsUntilItIsReachedAndIsThenOftenHidden) {
    rasterise(20);
    rasterise(10);
    EXPECT_EQ(buffer.at(128, 100), 0);

    candidates.reached = 15;
    kernels.fillDue(buffer, seams, candidates);
    EXPECT_NEAR(buffer.at(128, 100), 0.1, 1e-4);
    EXPECT_EQ(candidates.deferred.all().size(), 1U);

    candidates.reached = 25;
    kernels.fillDue(buffer, seams, candidates);
    EXPECT_TRUE(candidates.deferred.empty());
    EXPECT_EQ(candidates.quads.size(), 1U);
}

TEST_F(RasterKernelsTest, AQuadRemembersTwoBlocksInWhichItWon) {
    candidates.reached = 25;
    rasterise(20);
    ASSERT_EQ(candidates.quads.size(), 1U);
    const ScreenQuad& quad = candidates.quads.front();
    ASSERT_TRUE(quad.witnessed);
    EXPECT_NE(quad.witnesses[0], quad.witnesses[1]);
    for (const int32_t block : quad.witnesses) EXPECT_NEAR(std::ranges::max(room.at(block).samples), 0.05, 1e-4);
}

}  // namespace
}  // namespace sightline
