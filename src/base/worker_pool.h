#pragma once

#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <thread>
#include <vector>

namespace sightline {

/// Threads for work inside a frame. Unlike TBB's, they sleep the moment that they run out of work, which leaves the
/// cores to a software driver.
class WorkerPool {
public:
    /// `threads` includes the one that calls run().
    explicit WorkerPool(size_t threads);
    WorkerPool(const WorkerPool&) = delete;
    WorkerPool& operator=(const WorkerPool&) = delete;
    ~WorkerPool();

    /// The cores that this process may use.
    static size_t cores();

    /// Calls task(0) to task(count - 1), and returns when all have. A task must not throw.
    template <typename Task>
    void run(size_t count, const Task& task) {
        runErased(count, &task, [](const void* erased, size_t index) { (*static_cast<const Task*>(erased))(index); });
    }

private:
    using Call = void (*)(const void*, size_t);

    void runErased(size_t count, const void* task, Call call);
    void avoidCallersCore();
    void takeTasks(std::unique_lock<std::mutex>& lock);

    std::mutex mutex_;
    std::condition_variable started_;
    std::condition_variable finished_;
    const void* task_ = nullptr;
    Call call_ = nullptr;
    size_t count_ = 0;
    size_t next_ = 0;
    size_t unfinished_ = 0;
    bool stopping_ = false;
    int callersCore_ = -1;
    std::vector<std::thread> threads_;
};

}  // namespace sightline
