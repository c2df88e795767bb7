#include <dlfcn.h>
#include <gmock/gmock.h>

namespace sightline {
namespace {

TEST(ImageLibrary, IsNotTheCopyThatDracoExports) {
    const void* const decoder = ::dlsym(RTLD_DEFAULT, "stbi_load_from_memory");
    if (decoder == nullptr) GTEST_SKIP() << "stb_image is built into this program";
    Dl_info found{};
    ASSERT_NE(::dladdr(decoder, &found), 0);
    EXPECT_THAT(found.dli_fname, testing::Not(testing::HasSubstr("libdraco")));
}

}  // namespace
}  // namespace sightline
