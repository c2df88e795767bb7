#include "render/quality.h"

#include <gmock/gmock.h>

#include "base/error.h"

namespace sightline {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Quality, TextRoundTrips) {
    for (const char* text : {"fast", "fast,ground=on", "auto", "good,shadows=off,edges=off", "best,ground=off"})
        EXPECT_EQ(formatQuality(parseQuality(text)), text);
    EXPECT_EQ(parseQuality("fast"), Quality());
    EXPECT_FALSE(parseQuality("good,shadows=off").has(Effect::Shadows));
    EXPECT_TRUE(parseQuality("good,shadows=off").has(Effect::Occlusion));
}

TEST(Quality, ASlipIsNamed) {
    EXPECT_THAT([] { parseQuality("god"); }, ThrowsMessage<UsageError>(HasSubstr("Did you mean \"good\"")));
    EXPECT_THAT([] { parseQuality("good,shadow=off"); }, ThrowsMessage<UsageError>(HasSubstr("mean \"shadows\"")));
    EXPECT_THAT([] { parseQuality("good,edges"); }, ThrowsMessage<UsageError>(HasSubstr("EFFECT=on")));
    EXPECT_THROW(parseQuality(""), UsageError);
}

TEST(Quality, TheSunGoesClockwiseFromNorth) {
    EXPECT_LT(glm::distance(SunPosition{0, 0}.direction(), dvec3(0, 0, -1)), 1e-12);
    EXPECT_LT(glm::distance(SunPosition{90, 0}.direction(), dvec3(1, 0, 0)), 1e-12);
    const SunPosition back = SunPosition::of(3.0 * SunPosition{250, 35}.direction());
    EXPECT_NEAR(back.azimuth, 250, 1e-9);
    EXPECT_NEAR(back.elevation, 35, 1e-9);
}

}  // namespace
}  // namespace sightline
