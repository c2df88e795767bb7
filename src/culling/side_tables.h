// Slow tables that belong to one scene, each made once, on a thread of its own.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "base/progress.h"

namespace sightline {

/// One table in the making.
class Job {
public:
    using Work = std::function<std::shared_ptr<const void>(Progress&)>;

    Job(std::string key, std::string title, Work work);
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;
    ~Job();

    const std::string& key() const { return key_; }
    const std::string& title() const { return title_; }
    Progress& progress() { return progress_; }

    bool finished() const { return finished_; }
    void wait() const;

    /// Null until the job has finished, and for good if it failed or was cancelled.
    const void* result() const { return finished_ ? result_.get() : nullptr; }

    /// For the user, while there is no result: how far the job is, or why it stopped.
    std::string status() const;

private:
    std::string key_;
    std::string title_;
    Progress progress_;
    std::shared_ptr<const void> result_;
    std::string failure_;
    std::atomic<bool> finished_ = false;
    // The atomic's own wait() loses wake-ups in GCC 12's library for Windows.
    mutable std::mutex mutex_;
    mutable std::condition_variable done_;
    std::thread thread_;
};

/// A typed handle to a job's table.
template <typename Table>
class Pending {
public:
    explicit Pending(std::shared_ptr<Job> job) : job_(std::move(job)) {}

    /// The table, or null if it is not ready. It never waits.
    const Table* get() const { return static_cast<const Table*>(job_->result()); }

    /// For a job that builds on this one. Throws Cancelled if there will be no table.
    const Table& wait() const {
        job_->wait();
        if (get() == nullptr) throw Cancelled();
        return *get();
    }

    std::string status() const { return job_->status(); }

private:
    std::shared_ptr<Job> job_;
};

/// Destroying it cancels and joins its jobs, so they may refer to whatever outlives it, such as the scene.
class SideTables {
public:
    SideTables() = default;
    SideTables(const SideTables&) = delete;
    SideTables& operator=(const SideTables&) = delete;
    ~SideTables();

    /// Starts `make` unless a job with this key has run, or is running, and was not cancelled.
    /// The title is shown beside the progress bar.
    template <typename Table>
    Pending<Table> request(const std::string& key, const std::string& title, std::function<Table(Progress&)> make) {
        return Pending<Table>(start(key, title, [make = std::move(make)](Progress& progress) {
            return std::make_shared<const Table>(make(progress));
        }));
    }

    /// The table with this key if it is there to be used at once, else null.
    template <typename Table>
    const Table* find(const std::string& key) const {
        return static_cast<const Table*>(resultOf(key));
    }
    bool ready(const std::string& key) const { return resultOf(key) != nullptr; }

    /// The one Table that all the scene's techniques share, and keep up to date themselves. Only for the frame's
    /// thread.
    template <typename Table>
    Table& shared(const std::string& key) {
        std::shared_ptr<void>& table = shared_[key];
        if (!table) table = std::make_shared<Table>();
        return *static_cast<Table*>(table.get());
    }

    std::vector<std::shared_ptr<Job>> running() const;
    void waitForAll() const;

private:
    const void* resultOf(const std::string& key) const;
    std::shared_ptr<Job> start(const std::string& key, const std::string& title, Job::Work work);

    mutable std::mutex mutex_;
    std::vector<std::shared_ptr<Job>> jobs_;
    std::map<std::string, std::shared_ptr<void>> shared_;
};

}  // namespace sightline
