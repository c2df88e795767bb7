#pragma once

#include <unistd.h>
#ifdef __APPLE__
#include <libproc.h>
#endif

#include <cstdint>
#include <fstream>
#include <string>

namespace sightline::platform {

/// In bytes. Both are 0 for a process that has ended.
struct MemoryUse {
    uint64_t mapped = 0;
    uint64_t resident = 0;
};

inline MemoryUse memoryUseOf(pid_t process) {
#ifdef __APPLE__
    proc_taskinfo task{};
    ::proc_pidinfo(process, PROC_PIDTASKINFO, 0, &task, sizeof task);
    return {task.pti_virtual_size, task.pti_resident_size};
#else
    MemoryUse pages;
    std::ifstream("/proc/" + std::to_string(process) + "/statm") >> pages.mapped >> pages.resident;
    const auto page = static_cast<uint64_t>(::sysconf(_SC_PAGESIZE));
    return {pages.mapped * page, pages.resident * page};
#endif
}

}  // namespace sightline::platform
