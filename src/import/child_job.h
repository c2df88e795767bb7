#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "base/progress.h"
#include "platform/process.h"

namespace sightline {

struct ChildLimits {
    double seconds = 0;
    uint64_t bytes = 0;  ///< Beyond what the process takes to start.
};

/// Work that may crash, hang or eat all memory, and so runs in a process of its own.
///
/// The child is this same program started afresh, because a mere fork() of a process with threads inherits locks that
/// nobody will release. There the constructor does the work and exits, before main(), so any program that links a job
/// can run it. A job must therefore be a namespace-scope object, and rely on no other that needs a constructor.
class ChildJob {
public:
    using Report = std::function<void(double fraction)>;
    using Work = std::string (*)(const std::string& request, const Report& report);

    /// `name` is unique in the program, and is what errors call the reader.
    ChildJob(const char* name, Work work) noexcept;

    /// Returns what the work returned. Throws Cancelled, or BadModel if the work threw, crashed or passed a limit.
    /// The child never outlives the call, or the program.
    std::string run(const std::string& request, const ChildLimits& limits, Progress& progress) const;

    /// The same for a job that another program of ours makes in its main().
    static std::string runIn(const std::string& program, const char* name, const std::string& request,
                             const ChildLimits& limits, Progress& progress);

private:
    const char* name_;
};

/// Runs somebody else's program within the same limits, and returns its exit status. It throws as run() does.
int runGuarded(const char* name, const platform::Launch& launch, const ChildLimits& limits, const Progress& progress);

}  // namespace sightline
