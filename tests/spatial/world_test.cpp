#include <gtest/gtest.h>

#include <glm/gtc/matrix_transform.hpp>

#include <atomic>
#include <stdexcept>

#include "scene/build.h"
#include "spatial/per_chunk.h"
#include "spatial/raycast.h"
#include "support/shapes.h"

namespace sightline {
namespace {

mat4x3 at(float x) {
    return mat4x3(glm::translate(mat4(1), vec3(x, 0, 0)));
}

/// Three instances of one ball, at x = 0, 10 and 20.
Scene threeBalls() {
    Model model;
    const uint32_t ball = test::addBall(model, vec3(0), 1, 8);
    for (const float x : {10.0f, 20.0f}) model.instances.push_back({"ball", ball, dmat4(mat4(at(x)))});
    return buildScene(std::move(model));
}

class WorldTest : public testing::Test {
protected:
    /// The instance that a ray straight down meets at x, or kNone.
    uint32_t instanceAt(float x) const {
        return castRay(world_.hierarchy(), {.ray = {{x + 0.1f, 9, 0.1f}, {0, -1, 0}}}).value_or(RayHit()).instance;
    }

    Scene scene_ = threeBalls();
    World world_{scene_};
};

TEST_F(WorldTest, AMoveRefitsTheTreeAndRaisesOnlyTheRevision) {
    const Node* nodes = world_.hierarchy().top.nodes.data();
    world_.change([&](World::Editor& editor) { editor.move(world_.handleOf(1), at(500)); });
    EXPECT_EQ(instanceAt(10), kNone);
    EXPECT_EQ(instanceAt(500), 1U);
    EXPECT_EQ(world_.hierarchy().top.nodes.data(), nodes);
    EXPECT_EQ(world_.revision(), 1U);
    EXPECT_EQ(world_.layoutRevision(), 0U);
    EXPECT_GT(world_.bounds().max.x, 500);
}

TEST_F(WorldTest, ItMatchesTheSceneAgainOnceAChangeIsUndone) {
    const uint64_t triangles = world_.triangleCount();
    InstanceHandle added;
    world_.change([&](World::Editor& editor) { editor.setHidden(world_.handleOf(0), true); });
    EXPECT_FALSE(world_.matchesScene());
    EXPECT_EQ(instanceAt(0), kNone);
    EXPECT_EQ(world_.triangleCount(), triangles / 3 * 2);
    world_.change([&](World::Editor& editor) {
        editor.setHidden(world_.handleOf(0), false);
        added = editor.add(0, at(30));
    });
    EXPECT_FALSE(world_.matchesScene());
    EXPECT_EQ(instanceAt(30), added.index);
    world_.change([&](World::Editor& editor) { editor.remove(added); });
    EXPECT_TRUE(world_.matchesScene());
    EXPECT_EQ(world_.triangleCount(), triangles);
}

TEST_F(WorldTest, AHandleOutlivesOtherInstancesButNotItsOwn) {
    const InstanceHandle gone = world_.handleOf(0);
    const InstanceHandle kept = world_.handleOf(2);
    world_.change([&](World::Editor& editor) {
        editor.remove(gone);
        EXPECT_EQ(editor.add(0, at(0)).index, gone.index);
        editor.move(kept, at(40));
        EXPECT_THROW(editor.move(gone, at(50)), std::invalid_argument);
    });
    EXPECT_EQ(instanceAt(40), kept.index);
    EXPECT_EQ(instanceAt(50), kNone);
}

TEST_F(WorldTest, BadChangesAreRefusedAndLeaveItSound) {
    const auto refused = [&](const std::function<void(World::Editor&)>& edit) {
        EXPECT_THROW(world_.change(edit), std::invalid_argument);
    };
    refused([&](World::Editor& editor) { editor.move(world_.handleOf(0), mat4x3(0)); });
    refused([&](World::Editor& editor) { editor.add(0, at(std::numeric_limits<float>::quiet_NaN())); });
    refused([&](World::Editor& editor) { editor.add(7, at(0)); });
    refused([&](World::Editor& editor) { editor.addChunk(std::make_shared<Chunk>()); });
    refused([&](World::Editor& editor) { editor.remove({}); });
    EXPECT_TRUE(world_.matchesScene());
    refused([&](World::Editor& editor) {
        editor.setHidden(world_.handleOf(1), true);
        editor.dropChunk(0);
    });
    EXPECT_EQ(instanceAt(10), kNone);
    EXPECT_EQ(instanceAt(20), 2U);
}

TEST_F(WorldTest, AChunkAndItsTableGoTogetherAndNoOtherIsMadeAgain) {
    std::atomic<int> made = 0;
    PerChunk<std::shared_ptr<int>> tables;
    const auto update = [&] {
        tables.update(world_.hierarchy(), [&](const Chunk&) { return std::make_shared<int>(++made); });
    };
    update();

    std::weak_ptr<const Chunk> watched;
    uint32_t index = kNone;
    const auto addCopy = [&](World::Editor& editor) {
        const auto copy = std::make_shared<const Chunk>(*scene_.chunks[0]);
        watched = copy;
        index = editor.addChunk(copy);
    };
    world_.change(addCopy);
    update();
    EXPECT_EQ(made, 2);

    const uint32_t first = index;
    world_.change([&](World::Editor& editor) {
        editor.dropChunk(index);
        EXPECT_TRUE(watched.expired());
        addCopy(editor);
    });
    update();
    EXPECT_EQ(index, first);
    EXPECT_EQ(*tables[index], 3);
    EXPECT_EQ(*tables[0], 1);

    world_.change([&](World::Editor& editor) { editor.dropChunk(index); });
    update();
    EXPECT_EQ(tables[index], nullptr);
}

}  // namespace
}  // namespace sightline
