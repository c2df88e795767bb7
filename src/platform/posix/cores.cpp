#include "platform/cores.h"

#ifdef __linux__

#include <pthread.h>
#include <sched.h>

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>

namespace sightline::platform {

namespace {

std::optional<cpu_set_t> coresOf(const Affinity& affinity) {
    cpu_set_t allowed;
    if (::sched_getaffinity(0, sizeof allowed, &allowed) != 0) return std::nullopt;
    if (affinity.kind == Affinity::Kind::Any || affinity.core < 0 || !CPU_ISSET(affinity.core, &allowed))
        return allowed;
    cpu_set_t cores = allowed;
    if (affinity.kind == Affinity::Kind::Only) {
        CPU_ZERO(&cores);
        CPU_SET(affinity.core, &cores);
    } else {
        CPU_CLR(affinity.core, &cores);
    }
    return CPU_COUNT(&cores) > 0 ? cores : allowed;
}

}  // namespace

int currentCore() {
    return ::sched_getcpu();
}

std::vector<int> threadsNamed(std::string_view prefix) {
    std::vector<int> ids;
    std::error_code error;
    for (std::filesystem::directory_iterator task("/proc/self/task", error), end; task != end; task.increment(error)) {
        std::string name;
        std::getline(std::ifstream(task->path() / "comm"), name);
        if (name.starts_with(prefix)) ids.push_back(std::stoi(task->path().filename()));
    }
    return ids;
}

void setAffinity(int threadId, const Affinity& affinity) {
    if (const std::optional<cpu_set_t> cores = coresOf(affinity)) ::sched_setaffinity(threadId, sizeof *cores, &*cores);
}

void setAffinity(std::thread& thread, const Affinity& affinity) {
    if (const std::optional<cpu_set_t> cores = coresOf(affinity))
        ::pthread_setaffinity_np(thread.native_handle(), sizeof *cores, &*cores);
}

}  // namespace sightline::platform

#endif
