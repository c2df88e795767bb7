// What both sides of the platform layer must do alike. tests/import/child_job_test.cpp has the child processes.
#include <gmock/gmock.h>

#include <filesystem>

#include "base/files.h"
#include "platform/code_pages.h"
#include "platform/desktop.h"
#include "platform/files.h"
#include "platform/machine.h"
#include "platform/paths.h"
#include "platform/process.h"
#include "platform/this_process.h"
#include "support/files.h"

namespace sightline::platform {
namespace {

/// No one code page has all of these letters.
constexpr const char* kWorldlyName = "Šibenik стена 表 ❤.txt";

TEST(Platform, ANameInAnyScriptReachesTheDiskAndComesBack) {
    const test::TempFolder folder;
    writeFile(folder / kWorldlyName, "a\r\nb\n\x1a");
    EXPECT_EQ(readFile(folder / kWorldlyName), "a\r\nb\n\x1a");
    EXPECT_EQ(std::filesystem::file_size(toPath(folder / kWorldlyName)), 6U);
    EXPECT_EQ(toText(std::filesystem::directory_iterator(toPath(folder.path()))->path()), folder / kWorldlyName);
}

TEST(Platform, ANameThatIsNoTextIsMerelyMissing) {
    EXPECT_FALSE(std::filesystem::exists(toPath("T\xfcr \xff.png")));
    EXPECT_EQ(kindOf("T\xfcr \xff.png"), FileKind::Missing);
}

TEST(Platform, TakesAPathApart) {
    const std::string program = toText(std::filesystem::absolute("folder/model.obj"));
    EXPECT_EQ(program.substr(fileNameStart(program)), "model.obj");
    EXPECT_TRUE(isRooted(program));
    EXPECT_FALSE(isRooted("folder/model.obj"));
    EXPECT_FALSE(isServerShare(program));
    EXPECT_TRUE(isServerShare("//server/share/model.obj"));
}

TEST(Platform, AStampChangesWithItsFile) {
    const test::TempFolder folder;
    EXPECT_FALSE(stampOf(folder.path()).isFile());
    writeFile(folder / "a", "old");
    const FileStamp before = stampOf(folder / "a");
    EXPECT_EQ(before.size, 3);
    EXPECT_EQ(stampOf(folder / "a"), before);
    writeFile(folder / "a", "new");
    EXPECT_NE(stampOf(folder / "a"), before);
}

TEST(Platform, ALockKeepsOthersOutUntilItEndsAndLeavesNothing) {
    const test::TempFolder folder;
    {
        FolderLock second(folder.path());
        {
            FolderLock first(folder.path());
            EXPECT_TRUE(first.tryLock());
            EXPECT_FALSE(second.tryLock());
        }
        EXPECT_TRUE(second.tryLock());
    }
    EXPECT_TRUE(std::filesystem::is_empty(toPath(folder.path())));
}

TEST(Platform, ReadsCodePagesAndRefusesWhatIsNotInThem) {
    EXPECT_EQ(fromCodePage("\xf1\xf2\xe5\xed\xe0", 1251), "стена");
    EXPECT_EQ(fromCodePage("T\x9fr", kMacRoman), "Tür");
    EXPECT_EQ(fromCodePage("\x95\x5c", 932), "表");
    EXPECT_EQ(fromCodePage("\x95", 932), std::nullopt);
}

TEST(Platform, AVariableHoldsAnyText) {
    EXPECT_EQ(variable("SIGHTLINE_TEST_VARIABLE"), std::nullopt);
    setVariable("SIGHTLINE_TEST_VARIABLE", kWorldlyName);
    EXPECT_EQ(variable("SIGHTLINE_TEST_VARIABLE"), kWorldlyName);
}

TEST(Platform, AProcessGetsItsArgumentsAndGivesItsOutputAndStatus) {
    // Told to list one test, this very program prints its name.
    Process child({programPath(), {"--gtest_list_tests", "--gtest_filter=*.AVariable*:no \"such\\\" test\\"}});
    std::string output;
    while (child.receive(output, std::chrono::milliseconds(100))) {
    }
    EXPECT_EQ(child.wait().status, 0);
    EXPECT_THAT(output, testing::HasSubstr("AVariableHoldsAnyText"));
    EXPECT_THAT(output, testing::Not(testing::HasSubstr("TakesAPathApart")));
    EXPECT_THROW(Process({"sightline-no-such-program"}), std::system_error);
}

TEST(Platform, KnowsTheMemoryAndFindsATrueTypeFont) {
    EXPECT_GT(usableMemory(), 100'000'000U);
    const std::string font = readSystemFont(FontWeight::Regular);
    if (font.empty()) GTEST_SKIP() << "this system has none of the fonts, so the overlay uses Dear ImGui's";
    EXPECT_TRUE(font.starts_with(std::string("\0\1\0\0", 4)) || font.starts_with("true"));
    EXPECT_NE(readSystemFont(FontWeight::Bold), font);
}

}  // namespace
}  // namespace sightline::platform
