#include "base/archive.h"

#include <gtest/gtest.h>

#include <chrono>
#include <filesystem>

#include "base/cache_folder.h"
#include "base/files.h"
#include "platform/paths.h"
#include "support/files.h"

namespace sightline {
namespace {

struct Record {
    std::string name;
    std::vector<uint16_t> numbers;

    bool operator==(const Record&) const = default;
};

void transfer(Archive& archive, Record& record) {
    archive.fields(record.name, record.numbers);
}

TEST(Archives, ReadWhatWasWrittenAndRefuseAnyByteLessOrMore) {
    const std::vector<Record> records = {{"one", {1, 2, 3}}, {}};
    const std::string bytes = toBytes(records, 2.5);
    EXPECT_EQ(bytes.size(), 8U + (8 + 3 + 8 + 6) + (8 + 8) + 8);

    std::vector<Record> read;
    double number = 0;
    ASSERT_TRUE(fromBytes(bytes, read, number));
    EXPECT_EQ(read, records);
    EXPECT_EQ(number, 2.5);
    for (size_t size = 0; size <= bytes.size() + 1; ++size) {
        read.clear();
        EXPECT_EQ(fromBytes((bytes + "x").substr(0, size), read, number), size == bytes.size()) << size;
    }
}

TEST(Archives, AllocateNothingForALengthThatCannotFollow) {
    std::vector<uint64_t> numbers;
    EXPECT_FALSE(fromBytes(toBytes(uint64_t{1} << 61, uint64_t{7}), numbers));
    EXPECT_EQ(numbers.capacity(), 0U);
}

TEST(CacheFolders, EvictWhatWasUsedLongestAgoButNoFileThatIsStillGrowing) {
    const test::TempFolder folder;
    const CacheFolder cache(folder / "cache", 30, 1);
    cache.create();
    const auto write = [](const std::string& file, int hoursAgo) {
        writeFile(file, "ten bytes.");
        std::filesystem::last_write_time(platform::toPath(file),
                                         std::filesystem::file_time_type::clock::now() - std::chrono::hours(hoursAgo));
    };
    for (int key = 1; key <= 4; ++key) write(cache.fileOf(key, "x"), 10 - key);
    write(folder / "cache/.abandoned.tmp", 1);
    write(folder / "cache/.growing.tmp", 0);
    const auto keysLeft = [&] {
        std::string keys;
        for (int key = 1; key <= 4; ++key)
            keys += std::filesystem::exists(platform::toPath(cache.fileOf(key, "x"))) ? std::to_string(key) : "";
        return keys;
    };

    CacheFolder::markUsed(cache.fileOf(1, "x"));
    cache.evict();
    EXPECT_EQ(keysLeft(), "134");
    cache.evict(10);
    EXPECT_EQ(keysLeft(), "14");
    cache.evict(1000);
    EXPECT_EQ(keysLeft(), "1");
    EXPECT_TRUE(std::filesystem::exists(platform::toPath(folder / "cache/.growing.tmp")));
    EXPECT_FALSE(std::filesystem::exists(platform::toPath(folder / "cache/.abandoned.tmp")));
}

}  // namespace
}  // namespace sightline
