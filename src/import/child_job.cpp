#include "import/child_job.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <system_error>

#include "base/large_arrays.h"
#include "base/stopwatch.h"
#include "import/file_limits.h"
#include "platform/files.h"
#include "platform/process.h"
#include "platform/this_process.h"

namespace sightline {
namespace {

// The child finds its orders in the environment, which unlike the arguments can be read before main().
constexpr const char* kJobVariable = "SIGHTLINE_CHILD_JOB";
constexpr const char* kRequestVariable = "SIGHTLINE_CHILD_REQUEST";
constexpr const char* kMemoryVariable = "SIGHTLINE_CHILD_MEMORY";
constexpr const char* kParentVariable = "SIGHTLINE_CHILD_PARENT";

// It answers on its standard output: any number of percentages, a byte each, then an Outcome, then the reply.
enum Outcome : uint8_t { kNoOutcome = 0, kDone = 200, kFailed, kOutOfMemory };

/// How soon a cancel is noticed.
constexpr std::chrono::milliseconds kPollTime(20);

/// More than the program takes before it does any work.
constexpr uint64_t kStartingBytes = 200'000'000;

uint64_t numberIn(const char* variable) {
    return std::strtoull(platform::variable(variable).value_or("").c_str(), nullptr, 10);
}

[[noreturn]] void serve(ChildJob::Work work) {
    const platform::File parent = platform::File::takeStandardOutput();
    const auto send = [&](uint8_t byte, std::string_view reply = {}) {
        parent.write(std::string(1, static_cast<char>(byte)));
        parent.write(reply);
    };
    try {
        platform::confineThisProcess(numberIn(kParentVariable), numberIn(kMemoryVariable));
        uint8_t reported = 0;
        const ChildJob::Report report = [&](double fraction) {
            const auto percent = static_cast<uint8_t>(fraction > 0 ? std::min(fraction, 1.0) * 100 : 0);
            if (percent != reported) send(percent);
            reported = percent;
        };
        send(kDone, work(platform::variable(kRequestVariable).value_or(""), report));
    } catch (const std::bad_alloc&) {
        send(kOutOfMemory);
    } catch (const std::exception& error) {
        send(kFailed, error.what());
    }
    platform::exitAtOnce(EXIT_SUCCESS);
}

platform::Process startChild(const platform::Launch& launch) try {
    return platform::Process(launch);
} catch (const std::system_error& error) {
    throw BadModel("cannot start a process to read it: " + error.code().message());
}

[[noreturn]] void failOnMemory(const char* name, const ChildLimits& limits) {
    throw BadModel(fmt::format("its reader ({}) needs more than {} MB of memory, the limit for a file of this size",
                               name, limits.bytes / 1'000'000));
}

[[noreturn]] void failOnCrash(const char* name, const platform::Exit& exit) {
    throw BadModel(fmt::format(
        "its reader ({}) crashed{}. That is a fault of the reader, and the file may be sound; try exporting it as glTF",
        name, exit.crash.empty() ? "" : ": " + exit.crash));
}

/// Not every system holds a child to its limit of memory, and none to that of time.
void checkChild(const char* name, const platform::Process& child, const Stopwatch& watch, const ChildLimits& limits) {
    if (child.residentMemory() > kStartingBytes + limits.bytes) failOnMemory(name, limits);
    if (watch.milliseconds() <= limits.seconds * 1000) return;
    throw BadModel(fmt::format("its reader ({}) was stopped after {:.0f} s, the limit for a file of this size", name,
                               limits.seconds));
}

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

ChildJob::ChildJob(const char* name, Work work) noexcept : name_(name) {
    if (platform::variable(kJobVariable) == name) serve(work);
}

std::string ChildJob::run(const std::string& request, const ChildLimits& limits, Progress& progress) const {
    return runIn(platform::programPath(), name_, request, limits, progress);
}

std::string ChildJob::runIn(const std::string& program, const char* name, const std::string& request,
                            const ChildLimits& limits, Progress& progress) {
    const Stopwatch watch;
    platform::Process child = startChild({.program = program,
                                          .variables = {{kJobVariable, name},
                                                        {kRequestVariable, request},
                                                        {kMemoryVariable, std::to_string(limits.bytes)},
                                                        {kParentVariable, std::to_string(platform::processId())}}});
    Outcome outcome = kNoOutcome;
    std::string reply;
    while (child.receive(reply, kPollTime)) {
        progress.check();
        if (outcome == kNoOutcome) {
            checkChild(name, child, watch, limits);
            outcome = takeProgress(reply, progress);
        }
        makeRoom(reply, platform::Process::kMostBytesAtOnce);
    }
    const platform::Exit exit = child.wait();
    if (outcome == kDone && exit.status == EXIT_SUCCESS) return reply;
    if (outcome == kFailed) throw BadModel(reply);
    if (outcome == kOutOfMemory) failOnMemory(name, limits);
    failOnCrash(name, exit);
}

int runGuarded(const char* name, const platform::Launch& launch, const ChildLimits& limits, const Progress& progress) {
    const Stopwatch watch;
    platform::Process child = startChild(launch);
    for (std::string output; child.receive(output, kPollTime); output.clear()) {
        progress.check();
        checkChild(name, child, watch, limits);
    }
    const platform::Exit exit = child.wait();
    if (!exit.crash.empty()) failOnCrash(name, exit);
    return exit.status;
}

}  // namespace sightline
