#include "gl/driver_threads.h"

#include <optional>
#include <utility>
#include <vector>

#include "gl/driver.h"
#include "platform/cores.h"

namespace sightline::gl {
namespace {

/// Among more, one core matters little, and moving them all takes long.
constexpr size_t kMostThreads = 4;

struct DriverThread {
    int id = 0;
    platform::Affinity affinity;
};

std::optional<std::vector<DriverThread>> driverThreads;
CallerRole callerRole = CallerRole::Unknown;

std::vector<DriverThread> findDriverThreads() {
    // Under zink there are threads of this name too, but another thread feeds them.
    if (!driver().renderer.starts_with("llvmpipe")) return {};
    std::vector<DriverThread> threads;
    for (const int id : platform::threadsNamed("llvmpipe-")) threads.push_back({id});
    if (threads.size() < 2 || threads.size() > kMostThreads) threads.clear();
    return threads;
}

}  // namespace

CallerScope::CallerScope(CallerRole role) : outer_(std::exchange(callerRole, role)) {
    if (role == CallerRole::Waiting) placeDriverThreads();
}

CallerScope::~CallerScope() {
    if (std::exchange(callerRole, outer_) != outer_) placeDriverThreads();
}

void placeDriverThreads() {
    using Kind = platform::Affinity::Kind;
    if (!driverThreads) driverThreads = findDriverThreads();
    if (driverThreads->empty()) return;
    const int core = platform::currentCore();
    for (DriverThread& thread : *driverThreads) {
        const bool standsIn = callerRole == CallerRole::Waiting && &thread == driverThreads->data();
        platform::Affinity wanted;
        if (callerRole != CallerRole::Unknown) wanted = {standsIn ? Kind::Only : Kind::AllBut, core};
        if (std::exchange(thread.affinity, wanted) != wanted) platform::setAffinity(thread.id, wanted);
    }
}

void forgetDriverThreads() {
    driverThreads.reset();
}

}  // namespace sightline::gl
