#include "techniques/shared/bake_cache.h"

#include <fmt/format.h>

#include <array>

#include "base/archive.h"
#include "base/error.h"
#include "base/files.h"
#include "base/hash.h"

namespace sightline {
namespace {

struct BakeHeader {
    std::array<char, 8> magic{'S', 'L', 'B', 'A', 'K', 'E', '\r', '\n'};
    uint64_t version = kBakeVersion;
    uint64_t source = 0;
    uint64_t size = 0;
    uint64_t checksum = 0;

    bool operator==(const BakeHeader&) const = default;
};

BakeHeader headerFor(uint64_t source, std::string_view payload) {
    return {.source = source, .size = payload.size(), .checksum = hashRange(payload)};
}

}  // namespace

std::string sealBake(uint64_t source, std::string_view payload) {
    std::string file = toBytes(headerFor(source, payload));
    file += payload;
    return file;
}

std::optional<std::string_view> unsealBake(uint64_t source, std::string_view file) {
    BakeHeader header;
    if (!fromBytes(file.substr(0, sizeof header), header)) return std::nullopt;
    const std::string_view payload = file.substr(sizeof header);
    return header == headerFor(source, payload) ? std::optional(payload) : std::nullopt;
}

CacheFolder bakeFolder() {
    constexpr uint64_t kCapacity = uint64_t{512} << 20;
    constexpr size_t kTablesOfOneScene = 3;
    return {cacheFolder() + "/bake", kCapacity, kTablesOfOneScene};
}

std::string bakePath(const Scene& scene, std::string_view table) {
    return bakeFolder().fileOf(scene.contentHash, table);
}

std::string BakeEntry::read() const {
    try {
        const std::string file = readFile(path);
        CacheFolder::markUsed(path);
        return std::string(unsealBake(source, file).value_or(""));
    } catch (const FileError&) {
        return {};
    }
}

void BakeEntry::write(std::string_view payload) const {
    const CacheFolder folder = bakeFolder();
    folder.create();
    writeFile(path, sealBake(source, payload));
    folder.evict();
}

void BakeEntry::keep(std::string_view payload) const {
    try {
        write(payload);
    } catch (const FileError& error) {
        fmt::print(stderr, "warning: {}; it will be worked out again next time\n", error.what());
    }
}

}  // namespace sightline
