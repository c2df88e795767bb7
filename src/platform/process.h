#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace sightline::platform {

struct Launch {
    std::string program;  ///< A path, or a name to look for on the PATH.
    std::vector<std::string> arguments;
    std::map<std::string, std::string> variables;  ///< In addition to, or in place of, those of this process.
    std::string folder;                            ///< Where it starts; empty for the current folder.
    std::string outputFile;                        ///< Empty to have its standard output from receive().
    std::string errorFile;                         ///< Empty to drop its standard error.
};

struct Exit {
    int status = -1;    ///< -1 if it crashed.
    std::string crash;  ///< The signal or the exception that ended it.
};

/// Another program, which has no standard input. It is killed when this object goes.
class Process {
public:
    /// Throws std::system_error.
    explicit Process(const Launch& launch);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    /// Appends at most kMostBytesAtOnce of what it prints within that time. False once its output has ended.
    bool receive(std::string& bytes, std::chrono::milliseconds wait);
    static constexpr size_t kMostBytesAtOnce = 1 << 16;

    /// The memory that it has in use, in bytes.
    uint64_t residentMemory() const;

    /// Call it only once.
    Exit wait();

private:
    struct Handles;
    std::unique_ptr<Handles> handles_;
};

/// The absolute path of a program on the PATH, or "". `name` has no .exe.
std::string findProgram(const std::string& name);

/// Whether a process of that id is running.
bool isRunning(uint64_t id);

}  // namespace sightline::platform
