#include <gmock/gmock.h>
#include <sys/stat.h>

#include <csignal>
#include <filesystem>

#include "base/error.h"
#include "base/files.h"
#include "support/files.h"

namespace sightline {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Files, AKillDuringAWriteKeepsTheOldFile) {
    const test::TempFolder folder;
    writeFile(folder / "a", "old");
    const auto killed = [](const ByteSink& sink) {
        sink("new");
        std::raise(SIGKILL);
    };
    EXPECT_EXIT(writeFileInPieces(folder / "a", killed), testing::KilledBySignal(SIGKILL), "");
    EXPECT_EQ(readFile(folder / "a"), "old");
    writeFile(folder / "a", "newer");
    EXPECT_EQ(readFile(folder / "a"), "newer");
}

TEST(Files, WritingThroughALinkKeepsTheLink) {
    const test::TempFolder folder;
    writeFile(folder / "real", "old");
    fs::create_symlink("real", folder / "link");
    writeFile(folder / "link", "new");
    EXPECT_TRUE(fs::is_symlink(folder / "link"));
    EXPECT_EQ(readFile(folder / "real"), "new");
}

TEST(Files, APipeIsNotWaitedForAndAFullDiskIsNamed) {
    const test::TempFolder folder;
    ASSERT_EQ(::mkfifo((folder / "pipe").c_str(), 0600), 0);
    EXPECT_THAT([&] { readFile(folder / "pipe"); }, ThrowsMessage<FileError>(HasSubstr("not a regular file")));
    EXPECT_THAT([&] { writeFile("/dev/full", "x"); }, ThrowsMessage<FileError>(HasSubstr("No space left")));
}

}  // namespace
}  // namespace sightline
