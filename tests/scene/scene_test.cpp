#include <gtest/gtest.h>

#include <glm/gtc/matrix_transform.hpp>

#include <algorithm>

#include "base/error.h"
#include "scene/build.h"
#include "scene/recluster.h"
#include "scene/sidedness.h"
#include "support/shapes.h"

namespace sightline {
namespace {

/// A triangle's object, and its corners in the file's coordinates.
using Placed = std::pair<uint32_t, std::array<double, 9>>;

std::vector<Placed> trianglesOf(const Scene& scene) {
    std::vector<Placed> all;
    for (const Instance& instance : scene.instances) {
        const Chunk& chunk = scene.chunkOf(instance);
        for (uint32_t triangle = 0; triangle < chunk.triangleCount(); ++triangle) {
            Placed& placed = all.emplace_back(chunk.objectOf(instance, triangle), Placed::second_type());
            const std::array<vec3, 3> corners = chunk.worldCorners(instance, triangle);
            for (int i = 0; i < 9; ++i) placed.second[i] = corners[i / 3][i % 3] + scene.origin[i % 3];
        }
    }
    std::ranges::sort(all);
    return all;
}

std::vector<Placed> trianglesOf(const Model& model) {
    std::vector<Placed> all;
    for (uint32_t object = 0; object < model.instances.size(); ++object) {
        const ModelInstance& instance = model.instances[object];
        const ModelMesh& mesh = model.meshes[instance.mesh];
        const std::vector<uint32_t>& indices = mesh.parts[0].indices;
        for (size_t first = 0; first < indices.size(); first += 3) {
            Placed& placed = all.emplace_back(object, Placed::second_type());
            for (int i = 0; i < 9; ++i)
                placed.second[i] =
                    (instance.transform * dvec4(mesh.vertices[indices[first + i / 3]].position, 1))[i % 3];
        }
    }
    std::ranges::sort(all);
    return all;
}

/// For each object, the volume that its faces enclose; negative if they are inside out.
std::vector<double> volumesOf(const std::vector<Placed>& triangles) {
    std::vector<double> volumes(triangles.back().first + 1);
    for (const auto& [object, c] : triangles)
        volumes[object] += glm::determinant(dmat3(c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7], c[8])) / 6;
    return volumes;
}

void expectSoundClusters(const Chunk& chunk) {
    uint32_t next = 0;
    for (const Cluster& cluster : chunk.clusters) {
        ASSERT_EQ(cluster.firstTriangle, next);
        ASSERT_TRUE(cluster.triangleCount >= 1 && cluster.triangleCount <= kMaxClusterTriangles);
        next += cluster.triangleCount;
        for (uint32_t i = 3 * cluster.firstTriangle; i < 3 * next; ++i) {
            ASSERT_LT(chunk.indices[i] - cluster.firstVertex, cluster.vertexCount);
            ASSERT_TRUE(cluster.box.contains(chunk.positions[chunk.indices[i]]));
        }
    }
    EXPECT_EQ(size_t{3} * next, chunk.indices.size());
}

void expectSoundClusters(const Scene& scene) {
    for (const SharedChunk& chunk : scene.chunks) expectSoundClusters(*chunk);
}

TEST(Building, ALargeMeshIsManyChunksThatShareOutItsTriangles) {
    Model model;
    const uint32_t ball = test::addBall(model, {0, 0, 0}, 2, 60);
    model.instances.push_back({"twin", ball, glm::translate(dmat4(1), dvec3(8, 0, 0))});
    Progress progress;
    const Scene scene = buildScene(model, progress, {.chunkTriangles = 2000});
    const Scene whole = buildScene(model);

    ASSERT_EQ(whole.chunks.size(), 1U);
    ASSERT_EQ(scene.meshes.size(), 1U);
    EXPECT_GE(scene.chunks.size(), scene.meshes[0].triangleCount / 2000);
    EXPECT_EQ(scene.meshes[0].placements, 2U);
    EXPECT_EQ(scene.instances.size(), 2 * scene.chunks.size());
    for (const SharedChunk& chunk : scene.chunks) {
        EXPECT_LE(chunk->triangleCount(), 2000U);
        EXPECT_EQ(chunk->nodes[0].triangles, chunk->triangleCount());
    }
    expectSoundClusters(scene);
    EXPECT_TRUE(trianglesOf(scene) == trianglesOf(whole));
}

TEST(Sidedness, OnlyAClosedSolidWoundOutwardsIsOneSided) {
    Model model;
    test::addBox(model, vec3(0), vec3(1), test::addMaterial(model, vec4(1), Sidedness::Unstated));
    const auto isOneSidedWith = [&](const auto& change) {
        Model changed = model;
        change(changed.meshes[0].parts[0].indices);
        const bool closed = isClosedSolid(changed.meshes[0]);
        const Scene scene = buildScene(changed);
        EXPECT_NE(scene.surfaces[scene.chunks[0]->clusters[0].surface].twoSided, closed);
        return closed;
    };
    using Indices = std::vector<uint32_t>;
    EXPECT_TRUE(isOneSidedWith([](Indices&) {}));
    EXPECT_FALSE(isOneSidedWith([](Indices& indices) { indices.resize(33); }));
    EXPECT_FALSE(isOneSidedWith([](Indices& indices) { std::swap(indices[0], indices[1]); }));
    EXPECT_FALSE(isOneSidedWith([](Indices& indices) { std::ranges::reverse(indices); }));
}

TEST(Building, ClustersKeepEveryTriangleWithItsWindingAndItsObject) {
    Model model;
    test::addBall(model, {0, 0, 0}, 2, 60);
    for (int i = 0; i < 300; ++i) test::addBox(model, vec3(i, 0, i % 7), vec3(i + 1, 1 + i % 3, 9));
    const Scene scene = buildScene(model);
    expectSoundClusters(scene);
    EXPECT_EQ(trianglesOf(scene), trianglesOf(model));
    EXPECT_EQ(scene.instances.size(), 2U) << "the boxes are merged";
    EXPECT_GT(scene.triangleCount / scene.clusterCount, 48U);
    EXPECT_EQ(buildScene(model).contentHash, scene.contentHash);
}

TEST(Building, MirroredObjectsStayRightSideOutWhetherMergedOrNot) {
    const Model model = test::randomTown(3, 4);
    const Scene scene = buildScene(model);
    EXPECT_LT(scene.instances.size(), model.instances.size());
    const std::vector<double> built = volumesOf(trianglesOf(scene));
    const std::vector<double> given = volumesOf(trianglesOf(model));
    ASSERT_EQ(built.size(), given.size());
    for (size_t i = 0; i < built.size(); ++i) {
        EXPECT_NEAR(built[i], given[i] * glm::sign(glm::determinant(model.instances[i].transform)), 0.01);
    }
}

TEST(Building, AFarModelKeepsItsMillimetres) {
    Model model;
    test::addBox(model, vec3(0), vec3(1));
    model.instances[0].transform = glm::translate(dmat4(1), {5400000.201, 0, -2000000.003});
    const Scene scene = buildScene(model);
    EXPECT_LT(maxComponent(scene.bounds.magnitude()), 10);
    EXPECT_NEAR(scene.origin.x + scene.bounds.min.x, 5400000.201, 1e-4);
    EXPECT_NEAR(scene.origin.z + scene.bounds.min.z, -2000000.003, 1e-4);
}

TEST(Building, AnOutlierChangesNeitherTheCoreNorTheNearPlane) {
    Model model = test::randomTown(4, 4);
    const Scene alone = buildScene(model);
    test::addBox(model, vec3(140000), vec3(140001));
    const Scene scene = buildScene(model);
    EXPECT_GT(scene.bounds.max.x, 140000);
    EXPECT_TRUE(alone.core.grown(1).contains(scene.core));
    EXPECT_FLOAT_EQ(scene.nearDistance, alone.nearDistance);
}

TEST(Building, RefusesAnEmptyModel) {
    EXPECT_THROW(buildScene(Model{.name = "empty"}), FileError);
}

TEST(Reclustering, KeepsEveryTriangleAndGivesFewerClustersAtAHigherCost) {
    const Scene scene = buildScene(test::randomTown(5, 4));
    const Scene cheap = recluster(scene, 0);
    const Scene dear = recluster(scene, 1000);
    for (const Scene* variant : {&cheap, &dear}) {
        expectSoundClusters(*variant);
        EXPECT_EQ(trianglesOf(*variant), trianglesOf(scene));
    }
    EXPECT_LT(dear.clusterCount, cheap.clusterCount);
    EXPECT_NE(dear.contentHash, cheap.contentHash);
}

TEST(Path, BlendsBetweenKeysAndHoldsAtBothEnds) {
    const dvec3 up(0, 1, 0);
    const Path path{{{10, {0, 0, 0}, glm::angleAxis(0.0, up)}, {12, {8, 0, 0}, glm::angleAxis(1.0, up)}}};
    EXPECT_EQ(path.at(-1).position, dvec3(0));
    EXPECT_EQ(path.at(9).position, dvec3(8, 0, 0));
    EXPECT_EQ(path.frames().size(), 2U);
    const std::vector<Camera> frames = path.frames(5);
    ASSERT_EQ(frames.size(), 5U);
    for (int i = 0; i < 5; ++i) {
        EXPECT_NEAR(frames[i].position.x, 2 * i, 1e-9);
        EXPECT_NEAR(frames[i].forward().x, -std::sin(0.25 * i), 1e-9);
    }
    const Path still{{path.keys[1]}};
    EXPECT_EQ(still.frames(3).back().position, dvec3(8, 0, 0));
}

}  // namespace
}  // namespace sightline
