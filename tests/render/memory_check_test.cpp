#include "render/memory_check.h"

#include <gtest/gtest.h>

#include "base/error.h"
#include "scene/build.h"
#include "support/shapes.h"

namespace sightline {
namespace {

TEST(MemoryCheck, CountsTheDriversCopyOfATextureWithItsLevels) {
    Model model;
    model.name = "house.glb";
    test::addBox(model, vec3(0), vec3(1));
    model.materials[0].image = 0;
    model.images.push_back({"wall", 1000, 750, std::vector<u8vec4>(750'000)});
    const Scene scene = buildScene(std::move(model));

    EXPECT_NO_THROW(checkRoomForCopies(scene, 7'100'000));
    try {
        checkRoomForCopies(scene, 6'900'000);
        ADD_FAILURE() << "it was let through";
    } catch (const GlError& error) {
        EXPECT_STREQ(error.what(),
                     "house.glb does not fit in the memory: with the software driver's copy it takes over 7 MB");
    }
}

}  // namespace
}  // namespace sightline
