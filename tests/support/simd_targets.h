#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace sightline::test {

/// Calls `check` once with each instruction set that the kernels have and this machine can run.
template <typename Check>
void forEachSimdTarget(const Check& check) {
    const auto allow = [](int64_t targets) {
        hwy::SetSupportedTargetsForTest(targets);
        hwy::GetChosenTarget().DeInit();
    };
    const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
    EXPECT_FALSE(targets.empty());
    for (const int64_t target : targets) {
        SCOPED_TRACE(hwy::TargetName(target));
        allow(target);
        EXPECT_NO_THROW(check());
    }
    allow(0);
}

}  // namespace sightline::test
