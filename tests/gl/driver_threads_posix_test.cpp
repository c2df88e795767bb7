#include "gl/driver_threads.h"

#include <gmock/gmock.h>
#include <sched.h>

#include <set>

#include "gl/target.h"
#include "platform/cores.h"
#include "support/gl_test.h"

#ifdef __linux__

namespace sightline::gl {
namespace {

using testing::Each;
using testing::SizeIs;

std::set<int> coresOf(int thread) {
    cpu_set_t allowed;
    EXPECT_EQ(::sched_getaffinity(thread, sizeof allowed, &allowed), 0);
    std::set<int> cores;
    for (int core = 0; core < CPU_SETSIZE; ++core) {
        if (CPU_ISSET(core, &allowed)) cores.insert(core);
    }
    return cores;
}

class DriverThreads : public test::GlTest {
protected:
    void SetUp() override {
        // A thread has its name once it has worked.
        Target target;
        target.resize({256, 256});
        target.bind();
        glClear(GL_COLOR_BUFFER_BIT);
        glFinish();
        threads = platform::threadsNamed("llvmpipe-");
        if (!driver().renderer.starts_with("llvmpipe") || all.size() < 2 || threads.size() < 2 || threads.size() > 4)
            GTEST_SKIP() << "No threads are placed here.";
    }

    std::vector<std::set<int>> places() const {
        std::vector<std::set<int>> result;
        std::ranges::transform(threads, std::back_inserter(result), coresOf);
        return result;
    }

    const std::set<int> all = coresOf(0);
    std::vector<int> threads;
};

TEST_F(DriverThreads, LeaveOneCoreToTheirFeederFromItsFirstFlushOn) {
    {
        const CallerScope feeding(CallerRole::Feeding);
        EXPECT_THAT(places(), Each(all));
        startSoftwareDrawing();
        EXPECT_THAT(places(), Each(SizeIs(all.size() - 1)));
        EXPECT_THAT(places(), Each(places().front()));
    }
    EXPECT_THAT(places(), Each(all));
    startSoftwareDrawing();
    EXPECT_THAT(places(), Each(all));
}

TEST_F(DriverThreads, FillTheCoreOfAFeederThatWaitsAndGiveItBack) {
    const CallerScope feeding(CallerRole::Feeding);
    {
        const CallerScope waiting(CallerRole::Waiting);
        const std::vector<std::set<int>> found = places();
        ASSERT_THAT(found.front(), SizeIs(1));
        std::set<int> others = all;
        others.erase(*found.front().begin());
        EXPECT_THAT(std::vector(found.begin() + 1, found.end()), Each(others));
    }
    EXPECT_THAT(places(), Each(SizeIs(all.size() - 1)));
    EXPECT_THAT(places(), Each(places().front()));
    EXPECT_EQ(coresOf(0), all);
}

TEST_F(DriverThreads, NeverGetACoreThatTheProgramMayNotUse) {
    const int core = *all.begin();
    cpu_set_t before;
    ASSERT_EQ(::sched_getaffinity(0, sizeof before, &before), 0);
    platform::setAffinity(0, {platform::Affinity::Kind::Only, core});
    {
        const CallerScope waiting(CallerRole::Waiting);
        EXPECT_THAT(places(), Each(std::set{core}));
        ASSERT_EQ(::sched_setaffinity(0, sizeof before, &before), 0);
    }
    EXPECT_THAT(places(), Each(all));
}

}  // namespace
}  // namespace sightline::gl

#endif
