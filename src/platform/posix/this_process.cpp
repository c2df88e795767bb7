#include "platform/this_process.h"

#include <sys/resource.h>
#include <unistd.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <algorithm>
#include <array>
#include <chrono>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "platform/posix/memory_use.h"

namespace sightline::platform {
namespace {

void dieWithParent(uint64_t parentId) {
    const auto orphaned = [parentId] { return static_cast<uint64_t>(::getppid()) != parentId; };
#ifdef __linux__
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
#else
    std::thread([orphaned] {
        while (!orphaned()) std::this_thread::sleep_for(std::chrono::milliseconds(100));
        exitAtOnce(EXIT_FAILURE);
    }).detach();
#endif
    if (orphaned()) exitAtOnce(EXIT_FAILURE);
}

}  // namespace

std::vector<std::string> programArguments(int argc, char** argv) {
    return {argv + std::min(argc, 1), argv + argc};
}

void ignoreWriteSignals() {
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
}

std::string programPath() {
#ifdef __APPLE__
    std::array<char, PATH_MAX> path{};
    uint32_t size = path.size();
    return _NSGetExecutablePath(path.data(), &size) == 0 ? path.data() : "";
#else
    return "/proc/self/exe";  // It holds even after the file has been replaced.
#endif
}

uint64_t processId() {
    return static_cast<uint64_t>(::getpid());
}

std::optional<std::string> variable(const std::string& name) {
    const char* value = std::getenv(name.c_str());
    return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

void setVariable(const std::string& name, const std::string& value) {
    ::setenv(name.c_str(), value.c_str(), 1);
}

void confineThisProcess(uint64_t parentId, uint64_t bytes) {
    dieWithParent(parentId);

    const rlimit noCore{0, 0};
    ::setrlimit(RLIMIT_CORE, &noCore);

    // Counted from what is mapped now, since a sanitizer starts by reserving terabytes.
    rlimit memory{};
    ::getrlimit(RLIMIT_AS, &memory);
    memory.rlim_cur = std::min<rlim_t>(memory.rlim_cur, memoryUseOf(::getpid()).mapped + bytes);
    ::setrlimit(RLIMIT_AS, &memory);
}

void exitAtOnce(int status) {
    ::_exit(status);
}

}  // namespace sightline::platform
