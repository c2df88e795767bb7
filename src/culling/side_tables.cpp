#include "culling/side_tables.h"

#include <algorithm>

namespace sightline {

Job::Job(std::string key, std::string title, Work work)
    : key_(std::move(key)), title_(std::move(title)), thread_([this, work = std::move(work)] {
          try {
              result_ = work(progress_);
          } catch (const Cancelled& error) {
              progress_.cancel();  // It may have been the job that this one builds on that was cancelled.
              failure_ = error.what();
          } catch (const std::exception& error) {
              failure_ = error.what();
          }
          const std::scoped_lock lock(mutex_);
          finished_ = true;
          done_.notify_all();
      }) {}

Job::~Job() {
    progress_.cancel();
    thread_.join();
}

void Job::wait() const {
    std::unique_lock lock(mutex_);
    done_.wait(lock, [this] { return finished(); });
}

std::string Job::status() const {
    if (finished_) return failure_.empty() ? "" : title_ + ": " + failure_;
    return title_ + ": " + std::to_string(static_cast<int>(progress_.fraction() * 100)) + "%";
}

SideTables::~SideTables() {
    for (const std::shared_ptr<Job>& job : running()) job->progress().cancel();
    waitForAll();
}

const void* SideTables::resultOf(const std::string& key) const {
    const std::scoped_lock lock(mutex_);
    for (const std::shared_ptr<Job>& job : jobs_) {
        if (job->key() == key && job->result() != nullptr) return job->result();
    }
    return nullptr;
}

std::vector<std::shared_ptr<Job>> SideTables::running() const {
    const std::scoped_lock lock(mutex_);
    std::vector<std::shared_ptr<Job>> result;
    for (const std::shared_ptr<Job>& job : jobs_) {
        if (!job->finished()) result.push_back(job);
    }
    return result;
}

void SideTables::waitForAll() const {
    for (const std::shared_ptr<Job>& job : running()) job->wait();
}

std::shared_ptr<Job> SideTables::start(const std::string& key, const std::string& title, Job::Work work) {
    const std::scoped_lock lock(mutex_);
    for (const std::shared_ptr<Job>& job : jobs_) {
        if (job->key() == key && (job->result() != nullptr || !job->progress().cancelled())) return job;
    }
    return jobs_.emplace_back(std::make_shared<Job>(key, title, std::move(work)));
}

}  // namespace sightline
