#include "platform/machine.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __APPLE__
#include <sys/sysctl.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <array>
#include <fstream>
#include <memory>

#include "platform/posix/control_group.h"

namespace sightline::platform {

std::string processorName() {
#ifdef __APPLE__
    std::array<char, 256> name{};
    size_t size = name.size() - 1;
    ::sysctlbyname("machdep.cpu.brand_string", name.data(), &size, nullptr, 0);
    return name.data();
#else
    std::ifstream lines("/proc/cpuinfo");
    for (std::string line; std::getline(lines, line);) {
        const size_t colon = line.find(": ");
        if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
    }
    return {};
#endif
}

uint64_t usableMemory() {
    uint64_t bytes = static_cast<uint64_t>(::sysconf(_SC_PHYS_PAGES)) * static_cast<uint64_t>(::sysconf(_SC_PAGESIZE));
    static const uint64_t groupLimit = controlGroupMemory("/proc/self/cgroup", "/sys/fs/cgroup");
    bytes = std::min(bytes, groupLimit);
    rlimit limit{};
    return ::getrlimit(RLIMIT_AS, &limit) == 0 ? std::min<uint64_t>(bytes, limit.rlim_cur) : bytes;
}

bool canMap(uint64_t bytes) {
    void* const pages = ::mmap(nullptr, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (pages == MAP_FAILED) return bytes == 0;
    ::munmap(pages, bytes);
    return true;
}

void preferHugePages([[maybe_unused]] void* data, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
    constexpr size_t kHugePage = size_t{2} << 20;
    if (std::align(kHugePage, kHugePage, data, bytes) != nullptr)
        ::madvise(data, bytes - bytes % kHugePage, MADV_HUGEPAGE);
#endif
}

void keepFreedMemory() {
#ifdef __GLIBC__
    ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
    ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

#ifdef __linux__

void* mapPagesAt(uintptr_t address, size_t bytes) {
    void* const wanted = reinterpret_cast<void*>(address);  // NOLINT(performance-no-int-to-ptr)
    void* const pages = ::mmap(wanted, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (pages != wanted && pages != MAP_FAILED) ::munmap(pages, bytes);
    return pages == wanted ? pages : nullptr;
}

#endif

}  // namespace sightline::platform
