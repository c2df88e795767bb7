#include "render/chunk_buffers.h"

#include <algorithm>

#include "scene/build.h"
#include "support/gl_test.h"
#include "support/shapes.h"

namespace sightline {
namespace {

TEST(RangeAllocator, JoinsWhatComesBackInAnyOrder) {
    std::array<uint32_t, 4> order = {0, 1, 2, 3};
    do {
        RangeAllocator allocator(40);
        for (uint32_t i = 0; i < 4; ++i) EXPECT_EQ(allocator.take(10), 10 * i);
        for (const uint32_t i : order) {
            EXPECT_EQ(allocator.take(40), std::nullopt);
            allocator.giveBack(10 * i, 10);
        }
        EXPECT_EQ(allocator.take(40), 0U);
    } while (std::next_permutation(order.begin(), order.end()));
}

using ChunkBuffersTest = test::GlTest;

TEST_F(ChunkBuffersTest, AChunkIsUploadedAndDroppedByItself) {
    Model model;
    test::addBall(model, vec3(0), 1, 20);
    const Scene scene = buildScene(std::move(model));
    World world(scene);
    ChunkBuffers buffers(world);
    const size_t atFirst = buffers.bytes();
    const auto change = [&](const std::function<void(World::Editor&)>& edit) {
        world.change(edit);
        buffers.update();
    };

    std::array<uint32_t, 2> added{};
    for (uint32_t& index : added) change([&](World::Editor& editor) { index = editor.addChunk(scene.chunks[0]); });
    const ChunkBuffers::Location first = buffers.locationOf(added[0]);
    EXPECT_EQ(buffers.locationOf(added[1]).page, first.page);
    EXPECT_EQ(buffers.locationOf(added[1]).firstVertex, first.firstVertex + first.vertexCount);
    const size_t withBoth = buffers.bytes();
    EXPECT_GT(withBoth, atFirst);

    change([&](World::Editor& editor) { editor.dropChunk(added[0]); });
    change([&](World::Editor& editor) { added[0] = editor.addChunk(scene.chunks[0]); });
    EXPECT_EQ(buffers.locationOf(added[0]).firstVertex, first.firstVertex);
    EXPECT_EQ(buffers.bytes(), withBoth);

    for (const uint32_t index : added) change([&](World::Editor& editor) { editor.dropChunk(index); });
    EXPECT_EQ(buffers.bytes(), atFirst);
}

}  // namespace
}  // namespace sightline
