#include "import/child_reader.h"

#include <algorithm>

#include "import/archive.h"
#include "import/assimp_reader.h"
#include "platform/machine.h"

namespace sightline {
namespace {

const ChildJob kAssimpJob("assimp", [](const std::string& file, const ChildJob::Report& report) {
    return replyWith([&](Reading& reading) { return readWithAssimp(file, reading, report); });
});

}  // namespace

std::string replyWith(const std::function<Draft(Reading&)>& read) {
    Progress progress;
    Reading reading{progress, Tally(platform::usableMemory())};
    const Draft draft = read(reading);
    return toBytes(reading.sources.evidence(), draft);
}

Draft draftFrom(const std::string& reply, Reading& reading) {
    Evidence evidence;
    Draft draft;
    if (!fromBytes(reply, evidence, draft)) throw BadModel("its data is cut short");
    reading.sources.adopt(evidence);
    reading.tally.addBytes(reply.size());
    return draft;
}

ChildLimits limitsFor(uint64_t bytes) {
    constexpr double kBaseSeconds = 20;
    constexpr double kSecondsPerByte = 5e-6;
    constexpr uint64_t kBaseMemory = 2'000'000'000;
    constexpr uint64_t kMemoryPerByte = 500;
    return {kBaseSeconds + kSecondsPerByte * static_cast<double>(bytes),
            std::min(kBaseMemory + kMemoryPerByte * bytes, platform::usableMemory() / 4 * 3)};
}

Draft readWithAssimpInChild(const std::string& file, Reading& reading) {
    return draftFrom(kAssimpJob.run(file, limitsFor(reading.sources.sizeOf(file)), reading.progress), reading);
}

}  // namespace sightline
