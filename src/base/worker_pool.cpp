#include "base/worker_pool.h"

#include <pthread.h>
#include <sched.h>
#include <tbb/info.h>

namespace sightline {

WorkerPool::WorkerPool(size_t threads) {
    for (size_t i = 1; i < threads; ++i) {
        threads_.emplace_back([this] {
            std::unique_lock lock(mutex_);
            while (!stopping_) {
                takeTasks(lock);
                started_.wait(lock, [this] { return stopping_ || next_ < count_; });
            }
        });
    }
}

WorkerPool::~WorkerPool() {
    {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
    }
    started_.notify_all();
    for (std::thread& thread : threads_) thread.join();
}

size_t WorkerPool::cores() {
    return static_cast<size_t>(tbb::info::default_concurrency());
}

void WorkerPool::runErased(size_t count, const void* task, Call call) {
    avoidCallersCore();
    std::unique_lock lock(mutex_);
    task_ = task;
    call_ = call;
    count_ = count;
    unfinished_ = count;
    next_ = 0;
    if (count > 1) started_.notify_all();
    // The caller works too, so a worker that is slow to wake delays nothing.
    takeTasks(lock);
    finished_.wait(lock, [this] { return unfinished_ == 0; });
}

/// Linux likes to wake a thread on the core of the one that woke it, and would then run the two one after the other.
void WorkerPool::avoidCallersCore() {
    const int core = ::sched_getcpu();
    if (core == callersCore_ || core < 0) return;
    callersCore_ = core;
    cpu_set_t others;
    if (::sched_getaffinity(0, sizeof others, &others) != 0 || CPU_COUNT(&others) < 2) return;
    CPU_CLR(core, &others);
    for (std::thread& thread : threads_) ::pthread_setaffinity_np(thread.native_handle(), sizeof others, &others);
}

void WorkerPool::takeTasks(std::unique_lock<std::mutex>& lock) {
    while (next_ < count_) {
        const size_t index = next_++;
        lock.unlock();
        call_(task_, index);
        lock.lock();
        if (--unfinished_ == 0) finished_.notify_one();
    }
}

}  // namespace sightline
