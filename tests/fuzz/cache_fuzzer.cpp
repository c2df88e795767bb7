// The cache's entries, and the archives that they and a child's reply are made of.

#include <unistd.h>

#include <cstdio>

#include "base/files.h"
#include "fuzzing.h"
#include "import/archive.h"
#include "import/scene_cache.h"

using namespace sightline;
using fuzz::require;

namespace {

constexpr uint64_t kKey = 1;

/// A cache in a folder of its own, and the bytes of one sound entry.
struct Sample {
    Sample() {
        require(::mkdtemp(folder.data()) != nullptr);
        Scene scene;
        scene.name = "sample";
        scene.chunks = {std::make_shared<Chunk>(Chunk{.positions = {{1, 2, 3}}})};
        scene.images = {{"image", 1, 1, {u8vec4(9)}}};
        scene.warnings = {"a warning"};
        Evidence evidence{{{"file", {}}}, {{"folder", 1}}, {{"reference", "from", Search::Widely, "found"}}};
        Progress progress;
        SceneCache(folder).store(kKey, evidence, scene, progress);
        file = SceneCache(folder).fileOf(kKey);
        entry = readFile(file);
    }

    ~Sample() {
        ::unlink(file.c_str());
        ::rmdir(folder.c_str());
    }

    std::string folder = "/tmp/sightline-fuzz-XXXXXX";
    std::string file;
    std::string entry;
};

template <typename T>
void readAs(std::string_view bytes) {
    try {
        T value;
        Archive archive = Archive::readingFrom(bytes);
        transfer(archive, value);
    } catch (const ArchiveCutShort&) {
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    static const Sample sample;
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    readAs<Scene>(bytes);
    readAs<Draft>(bytes);
    if (size < 2) return 0;

    // The first two bytes say where in the sound entry the others are written.
    std::string entry = sample.entry;
    entry.replace((data[0] * size_t{256} + data[1]) % entry.size(), size - 2, bytes.substr(2));
    std::FILE* const file = std::fopen(sample.file.c_str(), "wb");
    require(file != nullptr && std::fwrite(entry.data(), 1, entry.size(), file) == entry.size() &&
            std::fclose(file) == 0);
    Progress progress;
    require(SceneCache(sample.folder).load(kKey, progress).has_value() == entry.starts_with(sample.entry));
    return 0;
}
