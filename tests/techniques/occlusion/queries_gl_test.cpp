#include "support/gl_hook.h"
#include "techniques/occlusion/town_walk.h"

namespace sightline::occlusion_test {
namespace {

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

}  // namespace
}  // namespace sightline::occlusion_test
