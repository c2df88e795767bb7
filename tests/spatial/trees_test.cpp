#include <gtest/gtest.h>

#include <glm/gtc/matrix_transform.hpp>

#include <algorithm>
#include <set>

#include "scene/build.h"
#include "spatial/build.h"
#include "spatial/indexed_scene.h"
#include "spatial/principal_axes.h"
#include "spatial/raycast.h"
#include "spatial/volumes.h"
#include "support/random.h"
#include "support/shapes.h"

namespace sightline {
namespace {

constexpr std::array kPlaneTrees = {TreeKind::Octree, TreeKind::Kd, TreeKind::Bsp, TreeKind::Quadtree, TreeKind::Grid};
constexpr std::array kVolumes = {VolumeKind::Sphere, VolumeKind::Obb, VolumeKind::Kdop, VolumeKind::Hull};

std::vector<TreeOptions> everyTree(uint32_t leafTriangles = 1500, int maxDepth = 32) {
    std::vector<TreeOptions> all = {{TreeKind::Bvh, leafTriangles, maxDepth}, {TreeKind::Flat}};
    for (const Straddle straddle : {Straddle::Loose, Straddle::Parent, Straddle::Both, Straddle::Split}) {
        for (const TreeKind kind : kPlaneTrees) all.push_back({kind, leafTriangles, maxDepth, 0, straddle});
        all.push_back({TreeKind::Bsp, leafTriangles, maxDepth, 0, straddle, BspPlanes::Polygons});
    }
    return all;
}

testing::Message describe(const TreeOptions& options) {
    return testing::Message() << "tree " << static_cast<int>(options.kind) << ", straddle "
                              << static_cast<int>(options.straddle);
}

const IndexedScene& town() {
    static const IndexedScene kTown = [] {
        Model model = test::randomTown(7);
        test::addBall(model, {3, 20, 5}, 9, 40);
        return IndexedScene(buildScene(std::move(model)));
    }();
    return kTown;
}

TopTree treeOf(const IndexedScene& indexed, const TreeOptions& options) {
    return buildTopTree(indexed.world, options);
}

template <typename Visitor>
void forEachVertex(const Chunk& chunk, uint32_t chunkNode, const Visitor& visit) {
    forEachCluster(chunk.nodes, chunkNode, [&](uint32_t index) {
        const Cluster& cluster = chunk.clusters[index];
        for (uint32_t i = 0; i < cluster.vertexCount; ++i) visit(chunk.positions[cluster.firstVertex + i]);
    });
}

/// Parents hold their children, the items hold each cluster once, and an item's leaves hold all its vertices.
void expectSound(const IndexedScene& indexed, const TopTree& tree) {
    std::vector<std::vector<Aabb>> leaves(tree.items.size());
    ASSERT_FALSE(tree.nodes[0].leaf());
    for (const Node& node : tree.nodes) {
        if (node.leaf()) leaves[node.first].push_back(node.box);
        for (uint32_t i = 0; i < node.childCount; ++i) ASSERT_TRUE(node.box.contains(tree.nodes[node.first + i].box));
    }
    std::set<std::pair<uint32_t, uint32_t>> clusters;
    size_t duplicates = 0;
    size_t faults = 0;
    for (size_t i = 0; i < tree.items.size(); ++i) {
        const Item& item = tree.items[i];
        duplicates += leaves[i].size() - 1;
        forEachCluster(indexed.world.chunkOf(item.instance).nodes, item.chunkNode,
                       [&](uint32_t cluster) { faults += clusters.emplace(item.instance, cluster).second ? 0 : 1; });
        forEachVertex(indexed.world.chunkOf(item.instance), item.chunkNode, [&](const vec3& vertex) {
            const vec3 world = indexed.world.instance(item.instance).transform * vec4(vertex, 1);
            faults += std::ranges::any_of(leaves[i], [&](const Aabb& box) { return box.contains(world); }) ? 0 : 1;
        });
    }
    EXPECT_EQ(faults, 0U);
    EXPECT_EQ(clusters.size(), indexed.world.clusterCount());
    EXPECT_EQ(duplicates, tree.duplicates);
}

std::optional<RayHit> castAtEveryTriangle(const Scene& scene, const Ray& ray) {
    std::optional<RayHit> best;
    for (uint32_t index = 0; index < scene.instances.size(); ++index) {
        const Chunk& chunk = scene.chunkOf(scene.instances[index]);
        for (uint32_t triangle = 0; triangle < chunk.triangleCount(); ++triangle) {
            const auto [a, b, c] = chunk.worldCorners(scene.instances[index], triangle);
            const std::optional<TriangleHit> where = intersect(ray, a, b, c);
            if (where && (!best || where->t < best->where.t)) best = {{{index}, triangle}, *where};
        }
    }
    return best;
}

TEST(Trees, EveryKindHoldsTheWholeScene) {
    for (const TreeOptions& options : everyTree()) {
        SCOPED_TRACE(describe(options));
        const TopTree tree = treeOf(town(), options);
        expectSound(town(), tree);
        EXPECT_EQ(tree.duplicates > 0, options.straddle == Straddle::Both);
        EXPECT_EQ(tree.items.size() > town().top->items.size(), options.straddle == Straddle::Split);
        EXPECT_EQ(tree.statistics.depth == 1, options.kind == TreeKind::Flat);
        EXPECT_EQ(tree.statistics.leaves, static_cast<size_t>(std::ranges::count_if(tree.nodes, &Node::leaf)));
    }
}

TEST(Trees, RaysHitWhatBruteForceHitsWithFewerTestsThanAList) {
    test::Random random(1);
    std::vector<RayQuery> queries;
    std::vector<RayHit> expected;
    for (int i = 0; i < 60; ++i) {
        const vec3 from = random.point(60) * vec3(1, 0.1f, 1) + vec3(0, 7, 0);
        queries.push_back({.ray = {from, random.point(60) * vec3(1, 0.1f, 1) - from}, .faces = Faces::Two});
        expected.push_back(castAtEveryTriangle(town().scene, queries.back().ray).value_or(RayHit()));
    }
    for (const TreeOptions& options : everyTree()) {
        SCOPED_TRACE(describe(options));
        const TopTree tree = treeOf(town(), options);
        RayCounts counts;
        for (size_t i = 0; i < queries.size(); ++i) {
            const RayHit hit = castRay({town().scene, town().world, tree}, queries[i], &counts).value_or(RayHit());
            ASSERT_EQ(std::pair(hit.instance, hit.triangle), std::pair(expected[i].instance, expected[i].triangle));
        }
        EXPECT_EQ(counts.boxTests < queries.size() * town().top->items.size(), options.kind != TreeKind::Flat)
            << counts.boxTests / queries.size() << " box tests a ray, for " << town().top->items.size() << " items";
    }
}

TEST(Trees, EachStoppingRuleStops) {
    for (const TreeKind kind :
         {TreeKind::Bvh, TreeKind::Octree, TreeKind::Kd, TreeKind::Bsp, TreeKind::Quadtree, TreeKind::Grid}) {
        SCOPED_TRACE(describe({kind}));
        const size_t unstopped = treeOf(town(), {kind, 1, 64}).nodes.size();
        EXPECT_LT(treeOf(town(), {kind, 60000, 64}).nodes.size(), unstopped);
        EXPECT_LT(treeOf(town(), {kind, 1, 1}).nodes.size(), unstopped);
        EXPECT_LT(treeOf(town(), {kind, 1, 64, 90}).nodes.size(), unstopped);
        EXPECT_EQ(treeOf(town(), {kind, 1, 0}).statistics.depth, 1);
    }
}

TEST(Trees, WithStraddleParentNoTwoCellsOverlap) {
    const TopTree tree = treeOf(town(), {TreeKind::Octree, 1, 32, 0, Straddle::Parent});
    int pairs = 0;
    for (const Node& node : tree.nodes) {
        for (uint32_t a = node.first; a < node.first + node.childCount; ++a) {
            for (uint32_t b = node.first; b < a; ++b) {
                if (tree.nodes[a].leaf() || tree.nodes[b].leaf()) continue;
                EXPECT_FALSE(tree.nodes[a].box.grown(-1e-4f).overlaps(tree.nodes[b].box));
                ++pairs;
            }
        }
    }
    EXPECT_GT(pairs, 10);
}

TEST(Trees, CoincidentAndStrayThingsMakeNoTreeExplode) {
    Model model;
    const uint32_t ball = test::addBall(model, vec3(0), 1, 8);
    test::Random random(2);
    for (int i = 0; i < 200; ++i) {
        const dvec3 position = i % 2 == 0 ? dvec3(0) : dvec3(random.point(0.5f));
        model.instances.push_back({"ball", ball, glm::translate(dmat4(1), position)});
    }
    test::addQuad(model, {1e5, 0, 0}, {1e5, 1, 0}, {1e5, 1, 1}, {1e5, 0, 1});
    const IndexedScene pile(buildScene(std::move(model)));
    for (const TreeOptions& options : everyTree(1, 64)) {
        SCOPED_TRACE(describe(options));
        const TopTree tree = treeOf(pile, options);
        expectSound(pile, tree);
        EXPECT_LT(tree.nodes.size(), 40000U);
    }
}

TEST(PrincipalAxes, FollowTheSpreadOfThePoints) {
    test::Random random(3);
    for (int i = 0; i < 50; ++i) {
        const mat3 turn = glm::rotate(mat4(1), random.between(0, 6), random.direction());
        std::vector<vec3> points(8);
        for (int corner = 0; corner < 8; ++corner) points[corner] = turn * Aabb{vec3(0), vec3(9, 4, 1)}.corner(corner);
        const mat3 axes = principalAxes(points);
        for (int axis = 0; axis < 3; ++axis) EXPECT_NEAR(std::abs(glm::dot(axes[axis], turn[axis])), 1, 1e-5);
    }
}

TEST(Volumes, HoldEveryVertexBelowTheirNode) {
    test::Random random(4);
    for (const VolumeKind kind : kVolumes) {
        const TopTree tree = treeOf(town(), {.volume = kind});
        EXPECT_GT(tree.statistics.bytes, town().top->statistics.bytes);
        for (uint32_t chunk = kNone; chunk != town().world.chunkSlots(); ++chunk) {
            const bool inWorld = chunk == kNone;
            size_t outside = 0;
            for (uint32_t node = 0; node < (inWorld ? tree.nodes : town().world.chunk(chunk).nodes).size(); ++node) {
                const vec3 direction = random.point(2);
                const Interval extent =
                    tree.volumes->withShapes(chunk, [&](const auto& shapes) { return shapes[node].extent(direction); });
                const auto check = [&](const vec3& point) {
                    outside +=
                        glm::dot(direction, point) >= extent.min && glm::dot(direction, point) <= extent.max ? 0 : 1;
                };
                const auto checkItem = [&](const Item& item) {
                    const mat4x3& transform = town().scene.instances[item.instance].transform;
                    forEachVertex(town().world.chunkOf(item.instance), item.chunkNode,
                                  [&](const vec3& vertex) { check(transform * vec4(vertex, 1)); });
                };
                inWorld ? forEachItem(tree, node, checkItem) : forEachVertex(town().world.chunk(chunk), node, check);
            }
            EXPECT_EQ(outside, 0U) << static_cast<int>(kind) << " " << chunk;
        }
    }
}

TEST(Trees, EveryKindFollowsTheWorld) {
    for (const TreeOptions& options : everyTree()) {
        SCOPED_TRACE(describe(options));
        IndexedScene indexed(buildScene(test::randomTown(7, 3)), options);
        World& world = indexed.world;
        const auto last = static_cast<uint32_t>(indexed.scene.instances.size() - 1);
        const mat4x3 elsewhere(glm::translate(mat4(1), vec3(70, 9, -3)));
        const std::vector<std::function<void(World::Editor&)>> changes = {
            [&](World::Editor& editor) { editor.move(world.handleOf(last), elsewhere); },
            [&](World::Editor& editor) { editor.setHidden(world.handleOf(0), true); },
            [&](World::Editor& editor) { editor.add(0, elsewhere); },
            [&](World::Editor& editor) { editor.remove(world.handleOf(last)); }};
        for (const auto& change : changes) {
            world.change(change);
            expectSound(indexed, *indexed.top);
        }
    }
}

template <typename Shape>
class Proxy : public testing::Test {};
using Shapes = testing::Types<Sphere, OrientedBox, Dop, Hull>;
TYPED_TEST_SUITE(Proxy, Shapes);

TYPED_TEST(Proxy, LiesInFrontOfSolidFlatThinAndPointLikeContents) {
    test::Random random(5);
    for (int trial = 0; trial < 80; ++trial) {
        const vec3 margin = trial % 5 < 2 ? vec3(1e-3f) : vec3(1e-3f, 0.1f, 0.02f);
        const vec3 spread = std::array{vec3(3, 2, 1), vec3(3, 2, 0), vec3(3, 0, 0), vec3(0)}[trial % 4];
        const mat3 turn = glm::rotate(mat4(1), trial % 8 < 4 ? 0 : random.between(0, 6), random.direction());
        std::vector<vec3> points(trial % 3 == 0 ? 3 : 150);
        for (vec3& point : points) point = turn * (random.direction() * spread) + 5.0f;
        const TypeParam shape = TypeParam::around(points, 1e-5f);

        std::vector<vec3> corners;
        EXPECT_FALSE(shape.addFront({points[0], margin, 0.1f}, corners));
        const vec3 eye = random.direction() * 30.0f;
        ASSERT_TRUE(shape.addFront({eye, margin, 0.1f}, corners));
        const auto covers = [&](const vec3& point) {
            for (size_t i = 0; i < corners.size(); i += 3) {
                const std::optional<TriangleHit> hit =
                    intersect({eye, point - eye}, corners[i], corners[i + 1], corners[i + 2]);
                if (hit && hit->t <= 1) return true;
            }
            return false;
        };
        for (const vec3& point : points) ASSERT_TRUE(covers(point + random.direction() * (0.9f * margin))) << trial;
        const vec3 aside = glm::normalize(glm::cross(eye - 5.0f, vec3(1, 2, 3)));
        EXPECT_FALSE(covers(5.0f + aside * 6.0f)) << trial;
    }
}

TEST(Volumes, AProxyGrowsByEachAxisOwnMarginAndAThinHullNoMoreThanItsBox) {
    test::Random random(7);
    std::vector<vec3> plate(200);
    for (vec3& point : plate) point = random.direction() * vec3(5, 0.5f, 5);
    const auto reachOf = [&](const auto& shape, const vec3& margin) {
        std::vector<vec3> corners;
        EXPECT_TRUE(shape.addFront({vec3(40), margin}, corners));
        Aabb around;
        for (const vec3& corner : corners) around.add(corner);
        return around.max;
    };
    const Aabb box{{-5, -0.5f, -5}, {5, 0.5f, 5}};
    EXPECT_LT(reachOf(OrientedBox::aligned(box), {1, 0.01f, 1}).y, 0.52f);
    EXPECT_LT(reachOf(Dop::around(plate, 0), {1, 0.01f, 1}).y, 0.52f);
    EXPECT_LT(reachOf(Hull::around(plate, 0), vec3(0.3f)).x, 5.31f);
}

TEST(Volumes, AllButTheSphereAreTighterThanTheBoxOfASlantingRod) {
    test::Random random(6);
    std::vector<vec3> points(200);
    for (vec3& point : points) point = vec3(random.between(-5, 5)) + random.point(0.1f);
    const vec3 across = glm::normalize(vec3(1, -0.9f, 0));
    EXPECT_LT(OrientedBox::around(points, 0).extent(across).max, 1);
    EXPECT_LT(Dop::around(points, 0).extent(across).max, 1);
    EXPECT_LT(Hull::around(points, 0).extent(across).max, 1);
}

}  // namespace
}  // namespace sightline
