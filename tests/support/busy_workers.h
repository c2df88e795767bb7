#pragma once

#include <future>

#include "base/worker_pool.h"

namespace sightline::test {

/// Calls `body` while a pool has this many tasks that cannot finish.
template <typename Body>
void withBusyWorkers(size_t tasks, const Body& body) {
    std::promise<void> release;
    const std::shared_future<void> released = release.get_future();
    const auto feed = [&](size_t index) {
        if (index < tasks) return;
        body();
        release.set_value();
    };
    WorkerPool(tasks + 1).run(
        tasks + 1, feed, [&](size_t /*index*/) { released.wait(); }, [](size_t /*index*/) {});
}

}  // namespace sightline::test
