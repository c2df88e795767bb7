#include "base/worker_pool.h"

#include <gtest/gtest.h>

#include <stdexcept>
#include <thread>

#include "support/busy_workers.h"

namespace sightline {
namespace {

constexpr size_t kTasks = 40;

TEST(WorkerPool, EachTaskIsFedThenRunThenCollected) {
    for (const size_t threads : {1, 2, 5}) {
        WorkerPool pool(threads);
        const std::thread::id caller = std::this_thread::get_id();
        for (int round = 0; round < 50; ++round) {
            std::vector<std::string> steps(kTasks);
            const auto onCaller = [&](char step) { return std::this_thread::get_id() == caller ? step : '?'; };
            pool.run(
                kTasks, [&](size_t i) { steps[i] += onCaller('f'); }, [&](size_t i) { steps[i] += 't'; },
                [&](size_t i) { steps[i] += onCaller('c'); });
            EXPECT_EQ(steps, std::vector<std::string>(kTasks, "ftc")) << threads;
        }
    }
}

TEST(WorkerPool, AFeedThatThrowsEndsTheRunAfterTheTasksBeforeIt) {
    WorkerPool pool(3);
    std::vector<int> runs(kTasks);
    const auto feed = [](size_t i) {
        if (i == 7) throw std::runtime_error("no more");
    };
    const auto task = [&](size_t i) { ++runs[i]; };
    EXPECT_THROW(pool.run(kTasks, feed, task, [](size_t /*index*/) {}), std::runtime_error);
    pool.run(kTasks, task);
    for (size_t i = 0; i < kTasks; ++i) EXPECT_EQ(runs[i], i < 7 ? 2 : 1) << i;
    EXPECT_TRUE(WorkerPool::anyCoreFree());
}

TEST(WorkerPool, ACoreIsFreeUntilThereIsATaskForEachButTheCallers) {
    const size_t others = std::max<size_t>(WorkerPool::cores() - 1, 1);
    test::withBusyWorkers(others - 1, [] { EXPECT_TRUE(WorkerPool::anyCoreFree()); });
    test::withBusyWorkers(others, [] { EXPECT_FALSE(WorkerPool::anyCoreFree()); });
    EXPECT_TRUE(WorkerPool::anyCoreFree());
}

}  // namespace
}  // namespace sightline
