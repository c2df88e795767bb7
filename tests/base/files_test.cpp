#include "base/files.h"

#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <future>

#include "base/error.h"
#include "base/suggest.h"
#include "platform/paths.h"
#include "support/files.h"

namespace sightline {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Files, AFileThatIsRemovedMeanwhileIsStillWritable) {
    const test::TempFolder folder;
    const std::string file = folder / "a";
    const std::future<void> comingAndGoing = std::async(std::launch::async, [&] {
        for (int i = 0; i < 300; ++i) {
            std::ofstream(platform::toPath(file)).close();
            std::error_code ignored;
            fs::remove(platform::toPath(file), ignored);
        }
    });
    while (comingAndGoing.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
        ASSERT_NO_THROW(checkWritable(file));
}

TEST(Files, AFailedWriteKeepsTheOldFileAndLeavesNoDraft) {
    const test::TempFolder folder;
    writeFile(folder / "a", "old");
    const auto half = [](const ByteSink& sink) {
        sink("new");
        throw Cancelled();
    };
    EXPECT_THROW(writeFileInPieces(folder / "a", half), Cancelled);
    EXPECT_EQ(readFile(folder / "a"), "old");
    EXPECT_EQ(std::distance(fs::directory_iterator(platform::toPath(folder.path())), {}), 1);
}

TEST(Files, ErrorsNameTheFileAndTheCause) {
    const test::TempFolder folder;
    EXPECT_THAT([&] { readFile(folder / "gone"); }, ThrowsMessage<FileError>(HasSubstr("gone: cannot read: No such")));
    EXPECT_THAT([&] { readFile(folder.path()); }, ThrowsMessage<FileError>(HasSubstr("is a folder")));
    EXPECT_THAT([&] { checkWritable(folder / "no/a"); }, ThrowsMessage<FileError>(HasSubstr("no/a: cannot write")));
}

TEST(Suggest, OffersOnlyACloseName) {
    EXPECT_EQ(didYouMean("frustrum", {"portals", "frustum"}), " Did you mean \"frustum\"?");
    EXPECT_EQ(didYouMean("backface", {"portals", "backface-clusters"}), " Did you mean \"backface-clusters\"?");
    EXPECT_EQ(didYouMean("banana", {"portals", "frustum"}), "");
}

}  // namespace
}  // namespace sightline
