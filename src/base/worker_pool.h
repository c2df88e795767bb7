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

    /// False while the unfinished tasks of all pools are enough for every core but the caller's.
    static bool anyCoreFree();

    /// Calls task(0) to task(count - 1), and returns when all have. A task must not throw. The calling thread first
    /// calls feed(index) for each, which lets it start. It follows each up with collect(index) as soon as it can, which
    /// leaves the tasks that remain to the workers.
    template <typename Feed, typename Task, typename Collect>
    void run(size_t count, const Feed& feed, const Task& task, const Collect& collect) {
        runErased(count, erased(feed), erased(task), erased(collect));
    }

    template <typename Task>
    void run(size_t count, const Task& task) {
        const auto nothing = [](size_t /*index*/) {};
        run(count, nothing, task, nothing);
    }

private:
    /// Unlike std::function, it never allocates.
    struct Call {
        const void* closure = nullptr;
        void (*function)(const void*, size_t) = nullptr;
    };

    template <typename Closure>
    static Call erased(const Closure& closure) {
        return {&closure, [](const void* self, size_t index) { (*static_cast<const Closure*>(self))(index); }};
    }

    void runErased(size_t count, Call feed, Call task, Call collect);
    void avoidCallersCore();
    void takeTask(std::unique_lock<std::mutex>& lock);

    std::mutex mutex_;
    std::condition_variable started_;
    std::condition_variable finished_;
    Call task_;
    size_t count_ = 0;
    size_t next_ = 0;
    std::vector<size_t> done_;
    bool stopping_ = false;
    int callersCore_ = -1;
    std::vector<std::thread> threads_;
};

}  // namespace sightline
