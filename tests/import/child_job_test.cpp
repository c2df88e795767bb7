#include "import/child_job.h"

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "import/file_limits.h"
#include "import/models.h"
#include "platform/files.h"
#include "platform/process.h"
#include "platform/this_process.h"

namespace sightline::test {
namespace {

/// More than a pipe holds, of the byte that also means "done".
std::string longAnswer() {
    return std::string(1'000'000, '\xc8').append("end");
}

/// Misbehaves as it is told. A request that is a path makes it write its process id there, and hang.
const ChildJob kUnrulyJob("unruly", [](const std::string& request, const ChildJob::Report& report) -> std::string {
    if (request == "crash") std::abort();
    if (request == "throw") throw BadModel("no good");
    if (request == "hog") {
        const std::string hoard(size_t{1} << 30, 'x');
        std::this_thread::sleep_for(std::chrono::seconds(30));  // Where the parent has to notice, it has time to.
        return hoard.substr(hoard.find('y') + 1, 3);
    }
    if (request == "answer") return longAnswer();
    if (request == "print") return std::puts("noise") >= 0 && std::fflush(stdout) == 0 ? "quiet" : "";
    if (request != "hang") writeFile(request, std::to_string(platform::processId()));
    report(0.5);
    while (true) std::this_thread::sleep_for(std::chrono::hours(1));
});

constexpr ChildLimits kAmple{60, 200'000'000};

std::string failureOf(const std::string& request, const ChildLimits& limits) {
    Progress progress;
    try {
        return kUnrulyJob.run(request, limits, progress);
    } catch (const BadModel& error) {
        return error.what();
    }
}

TEST(ChildProcess, TakesDownOnlyItself) {
    EXPECT_TRUE(says(failureOf("crash", kAmple), "crashed"));
    EXPECT_EQ(failureOf("throw", kAmple), "no good");
    EXPECT_TRUE(says(failureOf("hang", {0.1, kAmple.bytes}), "was stopped"));
    // A sanitizer's allocator ends the process where the ordinary one throws.
    const std::string hog = failureOf("hog", kAmple).substr(0, 100);
    EXPECT_TRUE(says(hog, "its reader"));
    EXPECT_EQ(failureOf("answer", kAmple), longAnswer());
    EXPECT_EQ(failureOf("print", kAmple), "quiet");
}

/// Runs a job with a file to write a process id into, cancels it once `ready`, and returns that id.
uint64_t cancelWhen(const ChildJob& job, bool (*ready)(const Progress&, const std::string& idFile)) {
    const TempFolder folder;
    Progress progress;
    std::atomic<bool> over = false;
    std::thread user([&] {
        while (!ready(progress, folder / "id") && !over) std::this_thread::sleep_for(std::chrono::milliseconds(1));
        progress.cancel();
    });
    EXPECT_THROW(job.run(folder / "id", kAmple, progress), Cancelled);
    over = true;
    user.join();
    return std::stoull(readFile(folder / "id"));
}

TEST(ChildProcess, ReportsProgressAndIsGoneOnceCancelled) {
    const uint64_t child =
        cancelWhen(kUnrulyJob, [](const Progress& progress, const std::string&) { return progress.fraction() == 0.5; });
    EXPECT_FALSE(platform::isRunning(child));
    EXPECT_TRUE(platform::isRunning(platform::processId()));
}

const ChildJob kParentJob("parent", [](const std::string& request, const ChildJob::Report&) {
    return failureOf(request, kAmple);
});

TEST(ChildProcess, DiesWithItsParent) {
    // The cancel kills the process in the middle.
    const uint64_t grandchild = cancelWhen(
        kParentJob, [](const Progress&, const std::string& idFile) { return platform::stampOf(idFile).isFile(); });
    for (int i = 0; i < 10'000 && platform::isRunning(grandchild); ++i)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    EXPECT_FALSE(platform::isRunning(grandchild));
}

}  // namespace
}  // namespace sightline::test
