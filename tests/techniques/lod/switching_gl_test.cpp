// How one level gives way to the next, in time and across a mesh.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "techniques/lod/level_table.h"
#include "techniques/lod/lod_run.h"
#include "techniques/lod/morphs.h"

namespace sightline::lod_test {
namespace {

TEST_F(Lod, ATremblingCameraSwitchesNothingWithHysteresis) {
    LoadedScene loaded(buildScene(lodAvenue()));
    const auto states = [&](const std::string& text) {
        LodRun run(loaded, text);
        std::set<std::set<std::array<uint32_t, 3>>> seen;
        for (const double z : {80, 83, 77, 82, 78, 83, 77}) {
            std::set<std::array<uint32_t, 3>> draws;
            for (const Draw& draw : run.draw(overAvenue(z)).draws)
                draws.insert({draw.instance, static_cast<uint32_t>(draw.key()), draw.transition});
            seen.insert(draws);
        }
        return seen.size();
    };
    EXPECT_GT(states("lod,lod-hysteresis=0"), 1U);
    EXPECT_EQ(states("lod"), 1U);
    EXPECT_EQ(states("lod,lod-switch=geomorph"), 1U);
}

TEST_F(Lod, GradualSwitchesLowerTheLargestChange) {
    Model model;
    test::addBall(model, vec3(0), 10, 16);
    LoadedScene loaded(buildScene(model));
    // The lens zooms in as the camera backs away, so little changes in the picture but the level.
    std::vector<Camera> cameras;
    for (double distance = 60; distance < 200; distance *= 1.02) {
        cameras.push_back(lodCamera({0, 0, distance}, dvec3(0)));
        cameras.back().fovDegrees = glm::degrees(2 * std::atan(12 / distance));
    }
    const auto largest = [&](const std::string& way) {
        return lodError(loaded, "lod,lod-select=range,lod-range=15,lod-switch=" + way, cameras).largestChange;
    };
    const double discrete = largest("discrete");
    // The levels, and so the gain, differ a little between releases of meshoptimizer.
    for (const char* way : {"blend", "geomorph", "continuous"}) EXPECT_LT(largest(way), 0.85 * discrete) << way;
}

/// The triangles below a node that have an area, each as its surface and all the numbers of its corners. With a share,
/// they are as the shader has them at that end of their change.
std::multiset<std::vector<float>> trianglesBelow(const Chunk& chunk, uint32_t node, std::optional<float> share = {}) {
    std::multiset<std::vector<float>> triangles;
    for (MeshFacet facet : facetsBelow(chunk, node)) {
        std::vector<float> numbers{static_cast<float>(facet.surface)};
        for (size_t i = 0; i < 3; ++i) {
            vec3& p = facet.points[i];
            if (share) p = positionDuring(p, chunk.morphs[facet.vertices[i]], *share);
            const VertexAttributes& look =
                share == 1 ? chunk.morphs[facet.vertices[i]].attributes : facet.attributes[i];
            for (const vec4& part : {vec4(p, look.uv.x), vec4(vec3(look.normal), look.uv.y), vec4(look.colour)})
                numbers.insert(numbers.end(), {part.x, part.y, part.z, part.w});
        }
        const auto& [a, b, c] = facet.points;
        if (a != b && b != c && c != a) triangles.insert(std::move(numbers));
    }
    return triangles;
}

TEST_F(Lod, EachChangeOfAProgressiveMeshRunsExactlyFromOneLevelToTheNext) {
    for (const Model& model : {lodAvenue(), lodPlanet()}) {
        const Scene scene = buildScene(model);
        for (const VertexMotion motion : {VertexMotion::Slide, VertexMotion::Collapse}) {
            SideTables tables;
            auto levels = requestLevels(scene, motion, tables);
            const SceneLevels& all = levels.wait();
            size_t changes = 0;
            for (size_t chunk = 0; chunk < all.size(); ++chunk) {
                const SharedChunk& geometry = all[chunk].geometry;
                for (const Chain& chain : all[chunk].chains) {
                    const std::span<const Level> levels = all[chunk].levelsOf(chain);
                    for (size_t i = 0; i + 1 < levels.size(); ++i, ++changes) {
                        const Level& fine = levels[i];
                        EXPECT_TRUE(trianglesBelow(*geometry, fine.movingNode, 0.0f) ==
                                    trianglesBelow(fine.number == 0 ? *scene.chunks[chunk] : *geometry, fine.node));
                        EXPECT_TRUE(trianglesBelow(*geometry, fine.movingNode, 1.0f) ==
                                    trianglesBelow(*geometry, levels[i + 1].node));
                    }
                }
            }
            EXPECT_GE(changes, 4U);
        }
    }
}

TEST_F(Lod, NoVertexJumpsWhileAProgressiveMeshChanges) {
    Model model;
    test::addBall(model, vec3(0), 10, 6);
    LoadedScene loaded(buildScene(model));
    // The camera stands still and the allowed range shrinks, so nothing changes in the picture but the level.
    const Camera camera = lodCamera({0, 0, 30}, dvec3(0));
    const auto largestStep = [&](const std::string& way, double ratio) {
        float largest = 0;
        std::vector<float> last;
        for (double range = 24; range > 6; range /= ratio) {
            const std::vector<float> depth =
                LodRun(loaded, fmt::format("lod,lod-select=range,lod-range={},lod-switch={}", range, way))
                    .depth(camera);
            float sum = 0;
            for (size_t i = 0; i < last.size(); ++i) sum += std::abs(depth[i] - last[i]);
            largest = std::max(largest, sum);
            last = depth;
        }
        return largest;
    };
    // Shorter steps make a motion smaller, and leave a jump as it is.
    const auto shrinkage = [&](const std::string& way) { return largestStep(way, 1.001) / largestStep(way, 1.008); };
    EXPECT_GT(shrinkage("discrete"), 0.9f);
    for (const char* way : {"geomorph", "continuous"}) EXPECT_LT(shrinkage(way), 0.4f) << way;
}

TEST_F(Lod, AlphaFadesAnObjectOutWithDistance) {
    Model model;
    test::addBall(model, vec3(0), 10, 16);
    LoadedScene loaded(buildScene(model));
    LodRun run(loaded, "lod,lod-switch=alpha,lod-pixels=4,lod-hysteresis=0");
    std::vector<int> contrasts;
    for (const double distance : {100, 160, 200, 240, 300}) {
        const Image image = run.picture(lodCamera({0, 0, distance}, dvec3(0)));
        contrasts.push_back(std::abs(image.pixels[kLodSize.x * (kLodSize.y + 1) / 2].b - image.pixels[0].b));
    }
    EXPECT_EQ(std::ranges::adjacent_find(contrasts, std::less_equal()), contrasts.end())
        << testing::PrintToString(contrasts);
    EXPECT_EQ(contrasts.back(), 0);
}

/// Looks at a closed mesh from near and far, in each way of switching that leaves one surface.
void expectNoCracks(LoadedScene& loaded, uint64_t fewestAtMost) {
    for (const std::string way : {"discrete", "geomorph", "continuous"}) {
        LodRun run(loaded, "lod,lod-switch=" + way);
        const Scene& scene = loaded.scene();
        size_t mostLevels = 0;
        uint64_t fewest = scene.triangleCount;
        for (const double distance : {104, 150, 300, 900, 4000}) {
            // In a closed surface each edge is run along as often one way as the other.
            std::map<std::array<float, 6>, int> balance;
            std::set<uint8_t> levels;
            const Frame& frame = run.draw(lodCamera({distance, 0, 0}, dvec3(0)));
            for (const Draw& draw : frame.draws) {
                levels.insert(draw.level);
                const Chunk& chunk = loaded.world().chunk(draw.chunk);
                const auto pointOf = [&](uint32_t place, uint32_t corner) {
                    const uint32_t vertex =
                        chunk.indices[3 * (chunk.clusters[draw.cluster].firstTriangle + place) + corner % 3];
                    const vec3& own = chunk.positions[vertex];
                    if (draw.transition == 0) return own;
                    return positionDuring(own, chunk.morphs[vertex], amountOf(draw.transition));
                };
                draw.triangles.forEach([&](uint32_t place) {
                    for (uint32_t corner = 0; corner < 3; ++corner) {
                        const vec3 a = pointOf(place, corner);
                        const vec3 b = pointOf(place, corner + 1);
                        ++balance[{a.x, a.y, a.z, b.x, b.y, b.z}];
                        --balance[{b.x, b.y, b.z, a.x, a.y, a.z}];
                    }
                });
            }
            EXPECT_EQ(std::ranges::count_if(balance, [](const auto& edge) { return edge.second != 0; }), 0)
                << way << " " << distance;
            mostLevels = std::max(mostLevels, levels.size());
            fewest = std::min(fewest, frame.counts.trianglesDrawn);
        }
        EXPECT_GE(mostLevels, 2U) << way;
        EXPECT_GT(fewest, 0U) << way;
        EXPECT_LT(fewest, fewestAtMost) << way;
    }
}

TEST_F(Lod, OneHugeMeshHasNoCracksBetweenItsParts) {
    LoadedScene loaded(buildScene(lodPlanet()));
    expectNoCracks(loaded, loaded.scene().triangleCount / 100);
}

TEST_F(Lod, AMeshOfSeveralChunksHasNoCracksBetweenThem) {
    Progress progress;
    LoadedScene loaded(buildScene(lodPlanet(), progress, {.chunkTriangles = 9000}));
    ASSERT_GE(loaded.scene().chunks.size(), 3U);
    expectNoCracks(loaded, loaded.scene().triangleCount / 10);
}

}  // namespace
}  // namespace sightline::lod_test
