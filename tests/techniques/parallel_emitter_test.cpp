#include "culling/parallel_emitter.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <tuple>

#include "techniques/detail/detail.h"
#include "techniques/filters.h"

namespace sightline {
namespace {

struct RecordingSink : DrawSink {
    size_t draw(const DrawList& list) override {
        draws.insert(draws.end(), list.draws.begin(), list.draws.end());
        ++lists;
        return 1;
    }
    std::span<const float> readDepth(const PixelRect& /*pixels*/) override { return {}; }

    std::vector<Draw> draws;
    size_t lists = 0;
};

bool areSame(std::span<const Draw> a, std::span<const Draw> b) {
    return std::ranges::equal(a, b, [](const Draw& one, const Draw& other) {
        return one.key() == other.key() && one.triangles == other.triangles;
    });
}

auto sortedRemovals(const Frame& frame) {
    std::vector<std::tuple<uint32_t, uint32_t, uint32_t>> removals;
    removals.reserve(frame.removals.size());
    for (const Removal& removal : frame.removals) removals.emplace_back(removal.instance, removal.chunk, removal.node);
    std::ranges::sort(removals);
    return removals;
}

/// A receding row of balls, most of whose triangles fall between the samples.
Scene balls() {
    Model model;
    for (int i = 0; i < 30; ++i) test::addBall(model, {i - 15, 0, -20 - 2 * i}, 1, 40);
    return buildScene(std::move(model));
}

class ParallelEmitterTest : public testing::Test {
protected:
    /// With no emitter, the traversal emits everything by itself.
    Frame cull(ParallelEmitter* emitter, StepLog* steps = nullptr) {
        Frame frame{.logRemovals = true, .steps = steps};
        filter_.begin(view_);
        const std::array<ActiveFilter, 1> filters = {{{&filter_, Stage::Detail}}};
        Traversal traversal(scene_.hierarchy());
        traversal.begin(view_, {filters}, frame);
        sink_ = {};
        DrawQueue output(frame, &sink_);
        if (emitter != nullptr) {
            emitter->emitEverything(traversal, output);
        } else {
            traversal.emitEverything();
        }
        return frame;
    }

    IndexedScene scene_{balls()};
    View view_{scene_.scene, {}, filter_test::kSize};
    DetailFilter filter_{{.triangles = true}};
    RecordingSink sink_;
};

TEST_F(ParallelEmitterTest, DrawsInPartsWhatOneThreadWouldInTheSameOrder) {
    const Frame expected = cull(nullptr);
    ASSERT_GT(expected.counts.trianglesCulled[Stage::Detail], scene_.scene.triangleCount / 2);
    ASSERT_GT(expected.draws.size(), 300U);
    for (const size_t threads : {1, 2, 5}) {
        WorkerPool workers(threads);
        ParallelEmitter emitter(workers);
        for (int repeat = 0; repeat < 5; ++repeat) {
            const Frame frame = cull(&emitter);
            EXPECT_TRUE(areSame(frame.draws, expected.draws)) << threads;
            EXPECT_TRUE(areSame(sink_.draws, expected.draws)) << threads;
            EXPECT_GT(sink_.lists, 2U);
            EXPECT_EQ(frame.counts.draws, sink_.lists);
            EXPECT_EQ(frame.counts.trianglesCulled.values, expected.counts.trianglesCulled.values);
            EXPECT_EQ(frame.counts.clustersCulled.values, expected.counts.clustersCulled.values);
            EXPECT_EQ(sortedRemovals(frame), sortedRemovals(expected));
        }
    }
}

TEST_F(ParallelEmitterTest, LogsTheStepsOfOneThread) {
    StepLog expected;
    const Frame frame = cull(nullptr, &expected);
    WorkerPool workers(2);
    ParallelEmitter emitter(workers);
    StepLog log;
    cull(&emitter, &log);
    EXPECT_GT(log.steps.size(), frame.draws.size());
    EXPECT_EQ(log.drawnAt, expected.drawnAt);
    EXPECT_TRUE(areSame(sink_.draws, frame.draws));
}

}  // namespace
}  // namespace sightline
