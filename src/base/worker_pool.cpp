#include "base/worker_pool.h"

#include <tbb/info.h>

#include <algorithm>
#include <atomic>
#include <exception>

#include "platform/cores.h"

namespace sightline {
namespace {

std::atomic<size_t> unfinishedTasks = 0;

}  // namespace

WorkerPool::WorkerPool(size_t threads) {
    for (size_t i = 1; i < threads; ++i) {
        threads_.emplace_back([this] {
            std::unique_lock lock(mutex_);
            while (!stopping_) {
                while (next_ < count_) takeTask(lock);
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

bool WorkerPool::anyCoreFree() {
    static const size_t others = std::max<size_t>(cores() - 1, 1);
    return unfinishedTasks < others;
}

void WorkerPool::runErased(size_t count, Call feed, Call task, Call collect) {
    avoidCallersCore();
    std::unique_lock lock(mutex_);
    task_ = task;
    count_ = 0;
    next_ = 0;
    done_.clear();
    done_.reserve(count);

    std::exception_ptr failure;  // It waits until no task is running.
    const auto callUnlocked = [&](Call call, size_t index) {
        lock.unlock();
        try {
            call.function(call.closure, index);
        } catch (...) {
            failure = std::current_exception();
        }
        lock.lock();
    };
    while (count_ < count) {
        callUnlocked(feed, count_);
        if (failure) break;
        ++unfinishedTasks;
        if (++count_ < count) started_.notify_one();
    }
    for (size_t collected = 0; collected < count_; ++collected) {
        // The caller works too, so a worker that is slow to wake delays nothing.
        if (collected == done_.size() && next_ < count_) takeTask(lock);
        finished_.wait(lock, [&] { return collected < done_.size(); });
        callUnlocked(collect, done_[collected]);
    }
    if (failure) std::rethrow_exception(failure);
}

void WorkerPool::avoidCallersCore() {
    const int core = platform::currentCore();
    if (core == callersCore_ || core < 0) return;
    callersCore_ = core;
    for (std::thread& thread : threads_) platform::setAffinity(thread, {platform::Affinity::Kind::AllBut, core});
}

void WorkerPool::takeTask(std::unique_lock<std::mutex>& lock) {
    const size_t index = next_++;
    lock.unlock();
    task_.function(task_.closure, index);
    --unfinishedTasks;
    lock.lock();
    done_.push_back(index);
    finished_.notify_one();
}

}  // namespace sightline
