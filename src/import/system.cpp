#include "import/system.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <system_error>
#include <vector>

#include "base/large_arrays.h"
#include "base/stopwatch.h"
#include "import/file_limits.h"

namespace sightline {
namespace {

constexpr const char* kProgram = "/proc/self/exe";

// The child finds its orders in the environment, which unlike the arguments can be read before main().
constexpr const char* kJobVariable = "SIGHTLINE_CHILD_JOB";
constexpr const char* kRequestVariable = "SIGHTLINE_CHILD_REQUEST";
constexpr const char* kMemoryVariable = "SIGHTLINE_CHILD_MEMORY";
constexpr const char* kParentVariable = "SIGHTLINE_CHILD_PARENT";

// It answers on this descriptor: any number of percentages, a byte each, then an Outcome, then the reply to the end.
constexpr int kReplyDescriptor = 3;
enum Outcome : uint8_t { kNoOutcome = 0, kDone = 200, kFailed, kOutOfMemory };

/// How soon a cancel is noticed.
constexpr int kPollMilliseconds = 20;

/// The number that a file of the kernel's begins with, or 0.
uint64_t firstNumberIn(const char* path) {
    std::array<char, 32> text{};
    if (std::FILE* file = std::fopen(path, "re")) {
        if (std::fgets(text.data(), text.size(), file) == nullptr) text[0] = '\0';
        std::fclose(file);
    }
    return std::strtoull(text.data(), nullptr, 10);
}

std::string variable(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

void sendToParent(const void* data, size_t size) {
    for (size_t sent = 0; sent < size;) {
        const ssize_t written = ::write(kReplyDescriptor, static_cast<const char*>(data) + sent, size - sent);
        if (written < 0 && errno != EINTR) ::_exit(EXIT_FAILURE);
        if (written > 0) sent += static_cast<size_t>(written);
    }
}

[[noreturn]] void exitWith(Outcome outcome, std::string_view reply) {
    sendToParent(&outcome, 1);
    sendToParent(reply.data(), reply.size());
    ::_exit(EXIT_SUCCESS);
}

void confineChild() {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (std::to_string(::getppid()) != variable(kParentVariable)) ::_exit(EXIT_FAILURE);  // It has died already.

    const rlimit noCore{0, 0};
    ::setrlimit(RLIMIT_CORE, &noCore);

    // Counted from what is mapped now, since a sanitizer starts by reserving terabytes.
    const uint64_t mapped = firstNumberIn("/proc/self/statm") * static_cast<uint64_t>(::sysconf(_SC_PAGESIZE));
    const uint64_t allowed = mapped + std::strtoull(variable(kMemoryVariable).c_str(), nullptr, 10);
    rlimit memory{};
    ::getrlimit(RLIMIT_AS, &memory);
    memory.rlim_cur = std::min<rlim_t>(memory.rlim_cur, allowed);
    ::setrlimit(RLIMIT_AS, &memory);
}

[[noreturn]] void serve(ChildJob::Work work) {
    try {
        confineChild();
        uint8_t reported = 0;
        const ChildJob::Report report = [&reported](double fraction) {
            const auto percent = static_cast<uint8_t>(fraction > 0 ? std::min(fraction, 1.0) * 100 : 0);
            if (percent != reported) sendToParent(&percent, 1);
            reported = percent;
        };
        exitWith(kDone, work(variable(kRequestVariable), report));
    } catch (const std::bad_alloc&) {
        exitWith(kOutOfMemory, "");
    } catch (const std::exception& error) {
        exitWith(kFailed, error.what());
    }
}

/// A running copy of this program. It is killed when this object goes.
class Child {
public:
    explicit Child(std::vector<std::string> orders) {
        std::vector<char*> environment;
        environment.reserve(orders.size());
        for (std::string& order : orders) environment.push_back(order.data());
        for (char** inherited = environ; *inherited != nullptr; ++inherited) environment.push_back(*inherited);
        environment.push_back(nullptr);
        std::string title = "sightline-import";
        const std::array<char*, 2> arguments = {title.data(), nullptr};

        std::array<int, 2> ends{};
        if (::pipe2(ends.data(), O_CLOEXEC) != 0) failToStart(errno);
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, ends[1], kReplyDescriptor);
        // What a library prints must not get into our output.
        for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
            posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
        }
        const int error = ::posix_spawn(&process_, kProgram, &actions, nullptr, arguments.data(), environment.data());
        posix_spawn_file_actions_destroy(&actions);
        ::close(ends[1]);
        pipe_ = ends[0];
        if (error != 0) {
            ::close(pipe_);
            failToStart(error);
        }
    }

    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;

    ~Child() {
        if (process_ > 0) {
            ::kill(process_, SIGKILL);
            wait();
        }
        ::close(pipe_);
    }

    /// Appends what the child sends within a moment. False once it has exited.
    bool receive(std::string& bytes) const {
        pollfd waiting{pipe_, POLLIN, 0};
        if (::poll(&waiting, 1, kPollMilliseconds) <= 0) return true;
        std::array<char, 1 << 16> buffer;
        const ssize_t got = ::read(pipe_, buffer.data(), buffer.size());
        makeRoom(bytes, buffer.size());
        if (got > 0) bytes.append(buffer.data(), static_cast<size_t>(got));
        return got > 0 || (got < 0 && errno == EINTR);
    }

    /// The signal that ended it, or 0.
    int wait() {
        int status = 0;
        while (::waitpid(process_, &status, 0) < 0 && errno == EINTR) {
        }
        process_ = 0;
        return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    }

private:
    [[noreturn]] static void failToStart(int error) {
        throw BadModel("cannot start a process to read it: " + std::generic_category().message(error));
    }

    pid_t process_ = 0;
    int pipe_ = -1;
};

/// Takes the percentages off the front of `bytes`, and the outcome if it has come.
Outcome takeProgress(std::string& bytes, Progress& progress) {
    Outcome outcome = kNoOutcome;
    size_t taken = 0;
    while (taken < bytes.size() && outcome == kNoOutcome) {
        const auto byte = static_cast<uint8_t>(bytes[taken++]);
        if (byte <= 100) {
            progress.advance(byte / 100.0);
        } else {
            outcome = static_cast<Outcome>(byte);
        }
    }
    bytes.erase(0, taken);
    return outcome;
}

}  // namespace

FileStamp stampOf(const std::string& path) {
    struct stat status {};
    if (path.find('\0') != std::string::npos || ::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode))
        return {};
    const auto nanoseconds = [](const timespec& time) {
        return static_cast<int64_t>(static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + time.tv_nsec);
    };
    return {status.st_size, nanoseconds(status.st_mtim), nanoseconds(status.st_ctim), status.st_ino};
}

FileStamp programStamp() {
    return stampOf(kProgram);
}

uint64_t usableMemory() {
    uint64_t bytes = static_cast<uint64_t>(::sysconf(_SC_PHYS_PAGES)) * static_cast<uint64_t>(::sysconf(_SC_PAGESIZE));
    if (const uint64_t container = firstNumberIn("/sys/fs/cgroup/memory.max"); container > 0) {
        bytes = std::min(bytes, container);
    }
    rlimit limit{};
    return ::getrlimit(RLIMIT_AS, &limit) == 0 ? std::min<uint64_t>(bytes, limit.rlim_cur) : bytes;
}

ChildJob::ChildJob(const char* name, Work work) noexcept : name_(name) {
    const char* ordered = std::getenv(kJobVariable);
    if (ordered != nullptr && std::strcmp(ordered, name) == 0) serve(work);
}

std::string ChildJob::run(const std::string& request, const ChildLimits& limits, Progress& progress) const {
    const Stopwatch watch;
    Child child({fmt::format("{}={}", kJobVariable, name_), fmt::format("{}={}", kRequestVariable, request),
                 fmt::format("{}={}", kMemoryVariable, limits.bytes),
                 fmt::format("{}={}", kParentVariable, ::getpid())});
    Outcome outcome = kNoOutcome;
    std::string reply;
    while (child.receive(reply)) {
        progress.check();
        if (outcome == kNoOutcome) outcome = takeProgress(reply, progress);
        if (watch.milliseconds() > limits.seconds * 1000) {
            throw BadModel(
                fmt::format("its reader was stopped after {:.0f} s, the limit for a file of this size; "
                            "the file may be damaged",
                            limits.seconds));
        }
    }
    const int signal = child.wait();
    if (outcome == kDone && signal == 0) return reply;
    if (outcome == kFailed) throw BadModel(reply);
    if (outcome == kOutOfMemory) {
        throw BadModel(
            fmt::format("its reader needs more than {} MB of memory, the limit for a file of this size; "
                        "the file may be damaged",
                        limits.bytes / 1'000'000));
    }
    throw BadModel(fmt::format("its reader crashed{}; the file may be damaged",
                               signal != 0 ? fmt::format(" ({})", ::strsignal(signal)) : ""));
}

}  // namespace sightline
