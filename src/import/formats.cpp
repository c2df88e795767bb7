#include "import/formats.h"

#include <algorithm>
#include <array>

#include "import/archive.h"
#include "import/assimp_reader.h"
#include "import/gltf/gltf.h"
#include "import/import.h"
#include "import/polygons/obj.h"
#include "import/polygons/ply.h"
#include "import/polygons/stl.h"
#include "import/text.h"
#include "platform/machine.h"

namespace sightline {
namespace {

constexpr std::array<std::string_view, 6> kOwnExtensions = {"glb", "gltf", "obj", "ply", "stl", "vrm"};

/// What people get in place of a model when a download or a checkout goes wrong.
void refuseImpostor(std::string_view bytes) {
    const std::string start = lowerAscii(trimmed(bytes.substr(0, 64)));
    if (bytes.empty()) throw BadModel("is empty");
    if (start.starts_with("version https://git-lfs")) {
        throw BadModel("is a Git LFS pointer, not the model; run \"git lfs pull\"");
    }
    if (start.starts_with("<!doctype html") || start.starts_with("<html")) {
        throw BadModel("is a web page, not a model; download it again");
    }
}

std::string reply(const Draft& draft, const Reading& reading) {
    return toBytes(reading.sources.evidence(), draft);
}

const ChildJob kAssimpJob("assimp", [](const std::string& file, const ChildJob::Report& report) {
    Progress progress;
    Reading reading{progress, Tally(platform::usableMemory())};
    refuseImpostor(reading.sources.read(file));
    return reply(readWithAssimp(file, reading, report), reading);
});

const ChildJob kDracoJob("draco", [](const std::string& file, const ChildJob::Report&) {
    Progress progress;
    Reading reading{progress, Tally(platform::usableMemory())};
    gltf::Document document(reading.sources.read(file), file, reading);
    return reply(gltf::read(document, reading), reading);
});

/// Several times what the slowest and the most compressed formats take for so many bytes.
ChildLimits limitsFor(uint64_t bytes) {
    constexpr double kBaseSeconds = 20;
    constexpr double kSecondsPerByte = 5e-6;
    constexpr uint64_t kBaseMemory = 2'000'000'000;
    constexpr uint64_t kMemoryPerByte = 500;
    return {kBaseSeconds + kSecondsPerByte * static_cast<double>(bytes),
            std::min(kBaseMemory + kMemoryPerByte * bytes, platform::usableMemory() / 4 * 3)};
}

Draft readInChild(const ChildJob& job, const std::string& file, uint64_t bytes, Reading& reading) {
    const std::string answer = job.run(file, limitsFor(bytes), reading.progress);
    Evidence evidence;
    Draft draft;
    if (!fromBytes(answer, evidence, draft)) throw BadModel("its data is cut short");
    reading.sources.adopt(evidence);
    reading.tally.addBytes(answer.size());
    return draft;
}

Draft readGltf(std::string bytes, const std::string& file, Reading& reading) {
    const size_t size = bytes.size();
    if (gltf::isBinaryVersion1(bytes)) return readInChild(kAssimpJob, file, size, reading);
    gltf::Document document(std::move(bytes), file, reading);
    if (document.isVersion1()) return readInChild(kAssimpJob, file, size, reading);
    if (document.usesDraco()) return readInChild(kDracoJob, file, size + document.declaredBytes(), reading);
    return gltf::read(document, reading);
}

}  // namespace

Draft readDraft(const std::string& file, Reading& reading) {
    const std::string extension = extensionOf(file);
    if (std::find(kOwnExtensions.begin(), kOwnExtensions.end(), extension) == kOwnExtensions.end()) {
        reading.sources.note(file);
        return readInChild(kAssimpJob, file, static_cast<uint64_t>(platform::stampOf(file).size), reading);
    }
    std::string bytes = reading.sources.read(file);
    if (extension == "stl" && isBinaryStl(bytes)) return readStl(std::move(bytes), file, reading);  // Any header goes.
    refuseImpostor(bytes);
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\x1f\x8b"))
        throw BadModel("is an archive; unpack it first");
    if (extension == "obj") return readObj(std::move(bytes), file, reading);
    if (extension == "ply") return readPly(std::move(bytes), file, reading);
    if (extension == "stl") return readStl(std::move(bytes), file, reading);
    return readGltf(std::move(bytes), file, reading);
}

std::vector<std::string> modelExtensions() {
    std::vector<std::string> extensions = assimpExtensions();
    extensions.insert(extensions.end(), kOwnExtensions.begin(), kOwnExtensions.end());
    std::sort(extensions.begin(), extensions.end());
    extensions.erase(std::unique(extensions.begin(), extensions.end()), extensions.end());
    return extensions;
}

}  // namespace sightline
