// What sets the occlusion techniques apart. What they all must do is in every_technique_test.cpp.
#include <glm/gtc/matrix_transform.hpp>

#include <random>
#include <set>

#include "culling/sketch.h"
#include "scene/build.h"
#include "support/gl_hook.h"
#include "support/gl_test.h"
#include "support/playback.h"
#include "support/shapes.h"
#include "techniques/occlusion/chc/tight_bounds.h"
#include "techniques/occlusion/horizon/prisms.h"
#include "techniques/occlusion/shared/pyramid.h"

namespace sightline {
namespace {

constexpr ivec2 kSize(321, 203);

/// Down a street of the random town in short steps, with a jump to another street half way.
std::vector<Camera> streetWalk() {
    std::vector<Camera> cameras;
    for (int step = 0; step < 12; ++step) {
        const dvec3 eye(step < 6 ? 0 : -32, 1.7, 60 - step);
        cameras.push_back(Camera::lookingAt(eye, eye + dvec3(0.3 + 0.05 * step, 0, -1), UpAxis::Y));
    }
    return cameras;
}

double figureOf(const Pipeline& pipeline, const std::string& name) {
    for (const Figure& figure : pipeline.technique(*pipeline.spec().inStage(Stage::Occlusion))->figures()) {
        if (figure.name == name) return figure.value;
    }
    ADD_FAILURE() << "no figure " << name;
    return 0;
}

TEST(Pyramid, OfMinimaAgreesWithBruteForceAtOddSizes) {
    std::mt19937 random(1);
    const auto below = [&](const ivec2& limit) { return ivec2(random() % limit.x, random() % limit.y); };
    for (const ivec2 size : {ivec2(1, 1), ivec2(3, 70), ivec2(129, 67), ivec2(64, 64)}) {
        std::vector<float> pixels(size_t{1} * size.x * size.y, 1);
        const std::array holes = {size - 1, below(size), below(size)};
        for (const ivec2& hole : holes) pixels[hole.y * size.x + hole.x] = 0;
        Pyramid pyramid;
        pyramid.build(pixels, size, std::identity(), [](float a, float b) { return std::min(a, b); });

        for (int i = 0; i < 2000; ++i) {
            const ivec2 a = below(size);
            const ivec2 b = below(size);
            const PixelRect rect{glm::min(a, b), glm::max(a, b)};
            const PixelRect tiles{rect.min / 4 * 4, rect.max / 4 * 4 + 3};
            const bool whole = std::ranges::all_of(holes, [&](const ivec2& hole) {
                return tiles.intersection({hole, hole}).empty();
            });
            ASSERT_EQ(pyramid.reaches(rect, 1), whole);
        }
    }
}

class TownWalk : public test::GlTest {
protected:
    LoadedScene loaded_{buildScene(test::randomTown(3))};
    test::Player player_{loaded_, streetWalk(), kSize};
};

TEST_F(TownWalk, EachTechniqueLosesNothingAndCullsMostOfWhatIsInView) {
    const uint64_t inView = player_.play("frustum").counts.trianglesDrawn;
    for (const std::string technique :
         {"queries", "queries,batch-conflict=overlap", "queries,query-answer=count", "queries-wait", "chc",
          "chc,prepass", "chc,chc-batch=1,chc-frames=1", "chc,chc-tight-bounds=off",
          "chc,chc-tight-bounds=on,tree=kd,straddle=both,volume=obb", "hiz", "hiz,prepass", "hiz,hiz-gpu-clusters=0",
          "hiz,hiz-gpu-clusters=0,prepass", "hom", "hom,prepass", "vob", "vob,prepass", "horizon"}) {
        const test::Playback played = player_.play("frustum," + technique);
        EXPECT_EQ(played.wrongPixels, 0U) << technique;
        EXPECT_LT(played.counts.trianglesDrawn, inView / 2) << technique;
    }
}

TEST_F(TownWalk, SortedQueriesWaitLessThanSingleOnesAndDrawLessThanBlindBatches) {
    const Counts sorted = player_.play("frustum,query-leaf=0,queries").counts;
    EXPECT_LT(2 * sorted.waits, player_.play("frustum,query-leaf=0,queries-wait").counts.waits);
    EXPECT_LT(sorted.trianglesDrawn, player_.play("frustum,query-leaf=0,queries-batch").counts.trianglesDrawn);
}

TEST_F(TownWalk, SortedQueriesGiveUpWhereNothingIsHiddenAndOnlyThere) {
    const std::string cautious = "frustum,query-leaf=0,queries";
    const std::string stubborn = cautious + ",query-risk=1000";
    test::Player above(loaded_, {Camera::lookingAt({0, 300, 1}, {0, 0, 0}, UpAxis::Y)}, kSize);
    const test::Playback played = above.play(cautious);
    EXPECT_EQ(played.wrongPixels, 0U);
    EXPECT_LT(2 * played.counts.queries, above.play(stubborn).counts.queries);
    EXPECT_LT(player_.play(cautious).counts.trianglesDrawn, 2 * player_.play(stubborn).counts.trianglesDrawn);
}

TEST_F(TownWalk, SortedQueriesPauseAfterAWastedBatchAndResumeInAStreet) {
    const std::string pipeline = "frustum,query-leaf=0,queries,query-risk=0.01";
    const Camera above = Camera::lookingAt({0, 300, 1}, {0, 0, 0}, UpAxis::Y);
    const uint64_t first = test::Player(loaded_, {above}, kSize).play(pipeline).counts.queries;
    std::vector<Camera> cameras(6, above);
    EXPECT_GT(first, 0U);
    EXPECT_LT(test::Player(loaded_, cameras, kSize).play(pipeline).counts.queries, 4 * first);

    cameras.insert(cameras.end(), 12, streetWalk()[0]);
    test::Player descending(loaded_, cameras, kSize);
    const test::Playback played = descending.play(pipeline);
    EXPECT_EQ(played.wrongPixels, 0U);
    EXPECT_LT(played.lastFrame.trianglesDrawn, descending.play("frustum").lastFrame.trianglesDrawn / 2);
}

TEST_F(TownWalk, PausedQueriesStillDrawNearestFirst) {
    const View view = loaded_.view(streetWalk()[0], kSize);
    gl::Target target;
    // The most by which a cluster is nearer than the one before it.
    const auto longestStepBack = [&](Pipeline& pipeline) {
        const World& world = pipeline.hierarchy().world;
        std::vector<double> distances;
        for (const Draw& draw : pipeline.frame().draws) {
            const Aabb box = transformed(world.clusterOf(draw).box, world.instance(draw.instance).transform);
            distances.push_back(box.distanceTo(view.eye));
        }
        double back = 0;
        for (size_t i = 1; i < distances.size(); ++i) back = std::max(back, distances[i - 1] - distances[i]);
        return back;
    };
    Pipeline paused(loaded_, parsePipeline("frustum,query-leaf=0,queries,query-risk=0"));
    drawAndWait(paused, loaded_.view(Camera::lookingAt({0, 300, 1}, {0, 0, 0}, UpAxis::Y), kSize), target, {});
    drawAndWait(paused, view, target, {});
    Pipeline depthFirst(loaded_, parsePipeline("frustum"));
    drawAndWait(depthFirst, view, target, {});
    EXPECT_EQ(paused.counts().queries, 0U);
    EXPECT_EQ(paused.counts().trianglesDrawn, depthFirst.counts().trianglesDrawn);
    EXPECT_LT(longestStepBack(paused), longestStepBack(depthFirst) / 2);
}

TEST_F(TownWalk, ChcAsksLessThanQueriesWithNoMemoryAndLessStillWithMultiqueries) {
    test::Player standing(loaded_, std::vector(6, streetWalk()[0]), kSize);
    const uint64_t alone = standing.play("frustum,query-leaf=0,chc,chc-multiqueries=off").lastFrame.queries;
    EXPECT_LT(alone, standing.play("frustum,query-leaf=0,queries").lastFrame.queries);
    EXPECT_LT(standing.play("frustum,query-leaf=0,chc").lastFrame.queries, alone);
}

TEST_F(TownWalk, TheMapsAreCreditedOnlyWithQueriesThatWouldHaveBeenMadeWithoutThem) {
    // From afar, the first nodes are small enough for a query, and nothing is drawn before them.
    const View view = loaded_.view(Camera::lookingAt({0, 60, 500}, {0, 0, 0}, UpAxis::Y), kSize);
    gl::Target target;
    const auto savedWith = [&](const std::string& settings) {
        Pipeline pipeline(loaded_, parsePipeline("frustum,queries," + settings));
        drawAndWait(pipeline, view, target, {Look::Plain});
        return figureOf(pipeline, "queries_saved");
    };
    EXPECT_GT(savedWith("query-leaf=0"), 0);
    // No technique asks about any node here.
    EXPECT_EQ(savedWith("query-leaf=0,query-area=0"), 0);
}

TEST_F(TownWalk, EveryQueryTechniqueCountsAWaitWheneverItTurnsFromAskingToReading) {
    const View view = loaded_.view(streetWalk()[0], kSize);
    gl::Target target;
    // With a batch as large as the scene, `chc` reads each batch straight after it has issued it.
    for (const std::string technique : {"queries", "queries-wait", "queries-batch", "chc,chc-batch=1024"}) {
        Pipeline pipeline(loaded_, parsePipeline("frustum," + technique));
        uint64_t queries = 0;
        uint64_t turns = 0;
        bool asking = false;
        const test::GlHook<&glEndQuery> onAsking([&](auto real, GLenum kind) {
            real(kind);
            ++queries;
            asking = true;
        });
        const test::GlHook<&glGetQueryObjectuiv> onReading([&](auto real, GLuint query, GLenum what, GLuint* answer) {
            glFinish();  // The count must not depend on how soon the driver answers.
            real(query, what, answer);
            if (what == GL_QUERY_RESULT && std::exchange(asking, false)) ++turns;
        });
        drawAndWait(pipeline, view, target, {Look::Plain});
        EXPECT_GT(turns, 1U) << technique;
        EXPECT_EQ(pipeline.frame().counts.waits, turns) << technique;
        EXPECT_EQ(pipeline.frame().counts.queries, queries) << technique;
    }
}

TEST_F(TownWalk, HiZWaitsOnlyWhereItReadsBack) {
    EXPECT_EQ(player_.play("frustum,hiz").counts.waits == 0, gl::driver().compute);
    EXPECT_GT(player_.play("frustum,hiz,hiz-gpu-clusters=0").counts.waits, 0U);
}

TEST_F(TownWalk, LossySettingsSaySoAndCullMore) {
    for (const auto& [exact, setting] : {std::pair<std::string, std::string>("frustum,vob", ",vob-step=16"),
                                         {"frustum,queries", ",query-pixels=50"}}) {
        EXPECT_FALSE(parsePipeline(exact + setting).exact()) << setting;
        EXPECT_LT(player_.play(exact + setting).counts.trianglesDrawn, player_.play(exact).counts.trianglesDrawn)
            << setting;
    }
}

TEST_F(TownWalk, TheFirstFrameAfterAResizeIsRightAndEachSketchShowsSomething) {
    Pipeline none(loaded_, parsePipeline("none"));
    gl::Target target;
    for (const std::string technique : {"queries", "chc", "hiz", "hiz,hiz-gpu-clusters=0", "hom", "vob", "horizon"}) {
        Pipeline pipeline(loaded_, parsePipeline("frustum," + technique));
        pipeline.waitUntilReady();
        for (const ivec2 size : {ivec2(64, 200), ivec2(1, 1), ivec2(403, 97)}) {
            const View view = loaded_.view(streetWalk()[0], size);
            drawAndWait(none, view, target, {Look::Plain});
            const FrameCapture reference = captureFrame(none, view, target, Look::Plain);
            drawAndWait(pipeline, view, target, {Look::Plain});
            EXPECT_TRUE(findWrongPixels(reference, captureFrame(pipeline, view, target, Look::Plain), pipeline, view)
                            .wrong.empty())
                << technique;
        }
        const Technique& shown = *pipeline.technique(*pipeline.spec().inStage(Stage::Occlusion));
        EXPECT_FALSE(shown.sketchNames().empty()) << technique;
        for (const std::string& name : shown.sketchNames()) {
            SketchLayer layer;
            shown.sketch(name, layer);
            EXPECT_GT(layer.lines.size() + layer.screenLines.size() + layer.buffers.size(), 0U) << name;
        }
    }
}

TEST(TightBounds, AreTheDescendantsOnlyWhereThoseLeaveMuchEmpty) {
    const auto cubeAt = [](float x) { return Node{{{x, 0, 0}, {x + 1, 1, 1}}}; };
    const auto boundsOfRoot = [](const std::vector<Node>& nodes) {
        const TightBounds bounds = tightBoundsOf(nodes.data(), 0, vec3(1));
        return std::set(bounds.all().begin(), bounds.all().end());
    };
    EXPECT_EQ(boundsOfRoot({{{vec3(0), {2, 1, 1}}, 1, 2}, cubeAt(0), cubeAt(1)}), std::set({0U}));

    // The root's children gain nothing; only their children do.
    const std::vector<Node> sparse = {
        {{vec3(0), {20, 1, 1}}, 1, 2}, {{vec3(0), {19, 1, 1}}, 3, 2}, cubeAt(19), cubeAt(0), cubeAt(18)};
    EXPECT_EQ(boundsOfRoot(sparse), std::set({2U, 3U, 4U}));

    std::vector<Node> crowd = {{{vec3(0), {1000, 1, 1}}, 1, TightBounds::kMostNodes + 1}};
    crowd.resize(TightBounds::kMostNodes + 2, cubeAt(0));
    EXPECT_EQ(boundsOfRoot(crowd), std::set({0U}));
}

using ChcTest = test::GlTest;

TEST_F(ChcTest, TightBoundsHideANodeWhoseBoxShowsOnlyWhereItIsEmpty) {
    // Two balls of one mesh, each behind a screen. The gap between the screens shows the middle of their common box.
    Model model;
    test::addBall(model, {-6, 0, -40}, 1, 12);
    ModelMesh& pair = model.meshes.back();
    const auto vertices = static_cast<uint32_t>(pair.vertices.size());
    std::vector<uint32_t>& indices = pair.parts[0].indices;
    for (size_t i = 0, count = indices.size(); i < count; ++i) indices.push_back(indices[i] + vertices);
    for (uint32_t i = 0; i < vertices; ++i) {
        pair.vertices.push_back(pair.vertices[i]);
        pair.vertices.back().position.x += 12;
    }
    model.instances.push_back({"pair", 0, glm::translate(dmat4(1), dvec3(0, 0, -5))});
    const uint32_t screen = test::addQuad(model, {-4, -2, -10}, {-0.3f, -2, -10}, {-0.3f, 2, -10}, {-4, 2, -10});
    model.instances.push_back({"screen", screen, glm::translate(dmat4(1), dvec3(4.3, 0, 0))});

    LoadedScene loaded(buildScene(std::move(model)));
    test::Player player(loaded, std::vector(8, Camera::lookingAt({0, 0, 0}, {0, 0, -1}, UpAxis::Y)), kSize);
    const std::string chc = "frustum,chc,query-leaf=1100,chc-tight-bounds=";
    const test::Playback loose = player.play(chc + "off");
    const test::Playback tight = player.play(chc + "on");
    EXPECT_EQ(loose.wrongPixels + tight.wrongPixels, 0U);
    EXPECT_EQ(loose.lastFrame.trianglesDrawn, loaded.scene().triangleCount);
    EXPECT_LT(tight.lastFrame.trianglesDrawn, loaded.scene().triangleCount / 10);
}

using HomTest = test::GlTest;

TEST_F(HomTest, AFenceHidesWhatIsBehindItOnlyAtALowerOpacity) {
    constexpr int kSlats = 40;
    Model model;
    test::addBall(model, {0, 0, -20}, 2, 40);
    for (int slat = 0; slat < kSlats; ++slat) {
        const float x = 0.2f * static_cast<float>(slat) - 4;
        test::addQuad(model, {x, -3, -4}, {x + 0.16f, -3, -4}, {x + 0.16f, 3, -4}, {x, 3, -4});
    }
    LoadedScene loaded(buildScene(std::move(model)));
    test::Player player(loaded, {Camera::lookingAt({0, 0, 0}, {0, 0, -1}, UpAxis::Y)}, kSize);
    const std::string exact = "frustum,hom,hom-passes=1,hom-occluders=" + std::to_string(2 * kSlats);
    EXPECT_EQ(player.play(exact).wrongPixels, 0U);

    const std::string lossy = exact + ",hom-opacity=0.5";
    EXPECT_FALSE(parsePipeline(lossy).exact());
    const test::Playback played = player.play(lossy);
    EXPECT_GT(played.wrongPixels, 0U);
    EXPECT_LT(played.counts.trianglesDrawn, loaded.scene().triangleCount / 10);
}

/// A block on a plan that is anticlockwise from above and can be seen whole from its first corner.
uint32_t addBlock(Model& model, const std::vector<vec2>& plan, float height, bool floor, uint32_t material) {
    ModelMesh mesh{"block", {}, {{material, {}}}};
    std::vector<uint32_t>& indices = mesh.parts[0].indices;
    const auto corners = static_cast<uint32_t>(plan.size());
    for (uint32_t i = 0; i < corners; ++i) {
        for (const float y : {0.0f, height}) mesh.vertices.push_back({{plan[i].x, y, -plan[i].y}});
        const uint32_t a = 2 * i;
        const uint32_t b = 2 * ((i + 1) % corners);
        indices.insert(indices.end(), {a, b, b + 1, a, b + 1, a + 1});
        if (i == 0 || b == 0) continue;
        indices.insert(indices.end(), {1, a + 1, b + 1});
        if (floor) indices.insert(indices.end(), {0, b, a});
    }
    model.meshes.push_back(std::move(mesh));
    return static_cast<uint32_t>(model.meshes.size() - 1);
}

const std::vector<vec2> kLPlan = {{0, 0}, {0, 6}, {-6, 6}, {-6, -6}, {6, -6}, {6, 0}};

/// No ground, and blocks at all heights: closed, floorless, inside out, leaning, mirrored, and arches on their legs.
Model awkwardTown(uint32_t seed) {
    std::mt19937 random(seed);
    const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
    Model model;
    const uint32_t oneSided = test::addMaterial(model, vec4(1));
    const uint32_t twoSided = test::addMaterial(model, vec4(1), Sidedness::Two);
    const uint32_t ball = test::addBall(model, vec3(0), 1, 6, oneSided);
    const std::array blocks = {addBlock(model, kLPlan, 9, true, oneSided), addBlock(model, kLPlan, 9, false, twoSided),
                               addBlock(model, kLPlan, 9, false, oneSided),
                               addBlock(model, kLPlan, -9, true, oneSided)};
    model.instances.clear();
    for (int i = 0; i < 64; ++i) {
        const int row = i / 8;
        const dvec3 place(16.0 * (i % 8) - 56, i % 3 == 0 ? between(-6, 6) : 0, 16.0 * row - 56);
        const dmat4 upright = glm::rotate(glm::translate(dmat4(1), place), between(0, 2 * kPi), {0, 1, 0});
        const double lean = i % 7 == 0 ? -kPi / 2 : i % 11 == 0 ? 0.2 : 0;
        const dmat4 transform = glm::scale(glm::rotate(upright, lean, {1, 0, 0}), {i % 5 == 0 ? -1 : 1, 1, 1});
        model.instances.push_back({"block", blocks[random() % blocks.size()], transform});
        for (int j = 0; j < 6; ++j) {
            const dvec3 aside{between(-8, 8), between(-4, 10), between(-8, 8)};
            model.instances.push_back({"ball", ball, glm::translate(dmat4(1), place + aside)});
        }
    }
    return model;
}

TEST(Prisms, FillAnLShapedBlockAndStayOutOfItsCorner) {
    Model model;
    model.instances.push_back({"block", addBlock(model, kLPlan, 9, false, test::addMaterial(model, vec4(1)))});
    const Scene scene = buildScene(std::move(model));
    Progress progress;
    const PrismSet set = findPrisms(scene, progress);
    ASSERT_EQ(set.buildings.size(), 1U);

    std::mt19937 random(1);
    std::uniform_real_distribution across(-7.0, 7.0);
    int inside = 0;
    int filled = 0;
    for (int i = 0; i < 2000; ++i) {
        const dvec3 point{across(random), across(random) + 4.5, across(random)};
        const dvec3 plan(point.z - scene.origin.z, point.x - scene.origin.x, point.y - scene.origin.y);
        const bool inPrism = std::ranges::any_of(set.buildings[0].prisms, [&](const Prism& prism) {
            bool held = plan.z > prism.bottom && plan.z < prism.top;
            for (size_t corner = 0; corner < prism.outline.size(); ++corner) {
                const dvec2 from = prism.outline[corner];
                const dvec2 edge = dvec2(prism.outline[(corner + 1) % prism.outline.size()]) - from;
                held = held && edge.x * (plan.y - from.y) > edge.y * (plan.x - from.x);
            }
            return held;
        });
        const bool inBlock = Aabb{{-6, 0, -6}, {6, 9, 6}}.contains(point) && !(point.x > 0 && point.z < 0);
        EXPECT_TRUE(inBlock || !inPrism);
        inside += inBlock ? 1 : 0;
        filled += inPrism ? 1 : 0;
    }
    EXPECT_GT(filled, inside * 95 / 100);
}

using HorizonTest = test::GlTest;

TEST_F(HorizonTest, IsExactFromAnywhereInAnAwkwardTown) {
    LoadedScene loaded(buildScene(awkwardTown(1)));
    std::mt19937 random(2);
    std::uniform_real_distribution any(-1.0, 1.0);
    std::vector<Camera> cameras;
    for (uint32_t seed = 0; seed < 48; ++seed) {
        Camera& camera = cameras.emplace_back(test::randomCamera(seed));
        if (seed % 4 == 1) camera.position.y = 8 * any(random);
        if (seed % 6 == 0) camera.rotation = camera.rotation * glm::angleAxis(1.6 * any(random), dvec3(1, 0, 0));
        if (seed % 5 == 0) camera.fovDegrees = 80 + 70 * any(random);
    }
    cameras.push_back(Camera::lookingAt({0, 30, 0}, {0, 0, 0}, UpAxis::Y));
    for (const Faces faces : {Faces::Auto, Faces::One, Faces::Two}) {
        const test::Playback played = test::Player(loaded, cameras, {161, 101}, faces).play("frustum,horizon");
        EXPECT_EQ(played.wrongPixels, 0U);
        EXPECT_GT(played.counts.trianglesCulled[Stage::Occlusion], played.counts.trianglesDrawn / 10);
    }
}

TEST_F(HorizonTest, ABuildingHidesNothingOnceTheNearPlaneCutsIt) {
    Model model;
    test::addBox(model, {-10, -10, -8}, {10, 10, 0});
    test::addBall(model, {0, 0, -20}, 2, 40);
    LoadedScene loaded(buildScene(std::move(model)));
    Pipeline pipeline(loaded, parsePipeline("frustum,horizon"));
    pipeline.waitUntilReady();
    gl::Target target;
    for (const double z : {3.0, 0.5 * loaded.scene().nearDistance, -1.0}) {
        drawAndWait(pipeline, loaded.view(Camera::lookingAt({0, 0, z}, {0, 0, -20}, UpAxis::Y), kSize), target);
        EXPECT_EQ(figureOf(pipeline, "prisms_fused") > 0 && pipeline.frame().counts.trianglesDrawn < 200, z == 3) << z;
    }
}

}  // namespace
}  // namespace sightline
