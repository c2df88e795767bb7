#include <gtest/gtest.h>

#include <algorithm>

#include "techniques/detail/detail.h"
#include "techniques/filters.h"

namespace sightline::filter_test {
namespace {

TEST(Detail, AtZeroRemovesOnlyWhatCoversNoSampleAndAboveOnlyWhatIsSmall) {
    for (const float pixels : {0.0f, 6.0f}) {
        DetailFilter filter(pixels);
        uint64_t culled = 0;
        for (uint32_t seed = 0; seed < 6; ++seed) {
            const View view(town().scene, test::randomCamera(seed, 6), {64, 40});
            const Frame frame = cull(town().hierarchy(), filter, view);
            culled += town().scene.triangleCount - frame.counts.trianglesDrawn;
            const auto matters = [&](const Corners& corners, const Surface&) {
                Aabb rect;
                for (const vec3& corner : corners) {
                    const dvec4 clip = view.clipFromRelative * dvec4(dvec3(corner) - view.eye, 1);
                    rect.add(vec3((dvec2(clip) / clip.w + 1.0) * 0.5 * dvec2(view.size) - 0.5, 0));
                }
                const bool hasSample = glm::all(glm::lessThanEqual(glm::ceil(rect.min), glm::floor(rect.max)));
                return hasSample && rect.size().x * rect.size().y >= pixels;
            };
            EXPECT_EQ(countLost(town().scene, frame, matters), 0U);
        }
        EXPECT_GT(culled, town().scene.triangleCount / 10);
    }
}

TEST(Detail, MovingAppliesTheThresholdOnlyWhileTheCameraMoves) {
    const auto drawnBy = [](Filter&& filter, uint32_t seed) {
        return cull(town().hierarchy(), filter, viewOf(seed)).counts.trianglesDrawn;
    };
    DetailFilter moving(50, true);
    const auto drawn = [&](uint32_t seed) {
        return cull(town().hierarchy(), moving, viewOf(seed)).counts.trianglesDrawn;
    };
    EXPECT_LT(drawnBy(DetailFilter(50), 1), drawnBy(DetailFilter(0), 1));
    EXPECT_EQ(drawn(0), drawnBy(DetailFilter(0), 0));
    EXPECT_EQ(drawn(1), drawnBy(DetailFilter(50), 1));
    EXPECT_EQ(drawn(1), drawnBy(DetailFilter(0), 1));
}

}  // namespace
}  // namespace sightline::filter_test
