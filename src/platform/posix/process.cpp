#include "platform/process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <sstream>

#include "platform/posix/errors.h"
#include "platform/posix/memory_use.h"
#include "platform/this_process.h"

extern char** environ;  // Not every system's headers declare it.

namespace sightline::platform {
namespace {

std::vector<std::string> environmentWith(const std::map<std::string, std::string>& variables) {
    std::vector<std::string> entries;
    entries.reserve(variables.size());
    for (const auto& [name, value] : variables) entries.push_back(std::string(name).append("=").append(value));
    for (char** entry = environ; *entry != nullptr; ++entry) {
        if (!variables.contains({*entry, std::strcspn(*entry, "=")})) entries.emplace_back(*entry);
    }
    return entries;
}

std::vector<char*> pointersTo(std::vector<std::string>& words) {
    std::vector<char*> pointers;
    pointers.reserve(words.size() + 1);
    for (std::string& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);
    return pointers;
}

/// No other child may inherit it, or its end would not be seen while that child lives.
std::array<int, 2> makePipe() {
    std::array<int, 2> ends{};
#ifdef __APPLE__
    if (::pipe(ends.data()) != 0) throwError();
    for (const int end : ends) ::fcntl(end, F_SETFD, FD_CLOEXEC);
#else
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) throwError();
#endif
    return ends;
}

}  // namespace

struct Process::Handles {
    pid_t process = 0;
    int pipe = -1;
};

Process::Process(const Launch& launch) : handles_(std::make_unique<Handles>()) {
    std::vector<std::string> environment = environmentWith(launch.variables);
    std::vector<std::string> arguments = launch.arguments;
    arguments.insert(arguments.begin(), launch.program);
    const std::vector<char*> environmentList = pointersTo(environment);
    const std::vector<char*> argumentList = pointersTo(arguments);

    const auto [reading, writing] = makePipe();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    const auto redirect = [&](int stream, const std::string& file) {
        const char* path = file.empty() ? "/dev/null" : file.c_str();
        posix_spawn_file_actions_addopen(&actions, stream, path, O_RDWR | O_CREAT | O_TRUNC, 0666);
    };
    posix_spawn_file_actions_adddup2(&actions, writing, STDOUT_FILENO);
    if (!launch.outputFile.empty()) redirect(STDOUT_FILENO, launch.outputFile);
    redirect(STDIN_FILENO, "");
    redirect(STDERR_FILENO, launch.errorFile);
    if (!launch.folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, launch.folder.c_str());
    const int error = ::posix_spawnp(&handles_->process, launch.program.c_str(), &actions, nullptr, argumentList.data(),
                                     environmentList.data());
    posix_spawn_file_actions_destroy(&actions);
    ::close(writing);
    handles_->pipe = reading;
    if (error == 0) return;
    ::close(reading);
    throwError(error);
}

Process::~Process() {
    if (handles_->process > 0) {
        ::kill(handles_->process, SIGKILL);
        ::waitpid(handles_->process, nullptr, 0);
    }
    ::close(handles_->pipe);
}

bool Process::receive(std::string& bytes, std::chrono::milliseconds wait) {
    pollfd waiting{handles_->pipe, POLLIN, 0};
    if (::poll(&waiting, 1, static_cast<int>(wait.count())) <= 0) return true;
    std::array<char, kMostBytesAtOnce> buffer;
    const ssize_t got = ::read(handles_->pipe, buffer.data(), buffer.size());
    if (got > 0) bytes.append(buffer.data(), static_cast<size_t>(got));
    return got > 0 || (got < 0 && errno == EINTR);
}

uint64_t Process::residentMemory() const {
    return memoryUseOf(handles_->process).resident;
}

Exit Process::wait() {
    int status = 0;
    while (::waitpid(handles_->process, &status, 0) < 0 && errno == EINTR) {
    }
    handles_->process = 0;
    return WIFSIGNALED(status) ? Exit{-1, ::strsignal(WTERMSIG(status))} : Exit{WEXITSTATUS(status)};
}

std::string findProgram(const std::string& name) {
    std::istringstream folders(variable("PATH").value_or(""));
    for (std::string folder; std::getline(folders, folder, ':');) {
        std::error_code ignored;
        const std::filesystem::path path = std::filesystem::absolute(std::filesystem::path(folder) / name, ignored);
        if (!folder.empty() && std::filesystem::is_regular_file(path, ignored) && ::access(path.c_str(), X_OK) == 0)
            return path;
    }
    return {};
}

bool isRunning(uint64_t id) {
    // Unlike a signal, this tells a living process from a dead one that waits to be collected.
    return memoryUseOf(static_cast<pid_t>(id)).mapped > 0;
}

}  // namespace sightline::platform
