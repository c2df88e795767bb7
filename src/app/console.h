// The terminal. Results go to standard output; progress and warnings go to standard error.
#pragma once

#include <condition_variable>
#include <mutex>
#include <string_view>
#include <thread>

#include "base/progress.h"

namespace sightline {

/// A line on standard error, after the program's name. It never fails.
void tell(std::string_view message);
void warn(std::string_view message);

/// Shows a Progress on standard error while it lives: as one changing line on a terminal, else as a line now and then.
/// Work that is soon over shows nothing.
class ProgressLine {
public:
    ProgressLine();
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine();

    Progress& progress() { return progress_; }

private:
    void show();

    Progress progress_;
    std::mutex mutex_;
    std::condition_variable wake_;
    bool done_ = false;
    std::thread thread_;
};

}  // namespace sightline
