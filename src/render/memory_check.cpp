#include "render/memory_check.h"

#include <cstdlib>
#include <set>
#include <span>

#include "base/error.h"

namespace sightline {
namespace {

/// The driver's threads and compiler crash if they are refused memory, so this much is left for them.
constexpr uint64_t kDriverBytes = 300'000'000;

/// Under a limit on the address space, or on what is committed, memory is refused well before it is all in use.
bool canAllocate(uint64_t bytes) {
    void* volatile trial = std::malloc(bytes);
    const bool granted = trial != nullptr;
    std::free(trial);
    return granted;
}

}  // namespace

void checkRoomForCopies(const Scene& scene, uint64_t memoryBytes) {
    uint64_t own = 0;
    for (const SharedChunk& chunk : scene.chunks) {
        own += std::span(chunk->positions).size_bytes() + std::span(chunk->attributes).size_bytes() +
               std::span(chunk->indices).size_bytes();
    }
    uint64_t copies = own;
    std::set<uint32_t> colourImages;
    for (const Surface& surface : scene.surfaces) colourImages.insert(surface.image);
    for (uint32_t image = 0; image < scene.images.size(); ++image) {
        const uint64_t bytes = std::span(scene.images[image].pixels).size_bytes();
        own += bytes;
        // The smaller levels add a third. Other maps are copied only if a quality needs them.
        if (colourImages.contains(image)) copies += bytes + bytes / 3;
    }
    if (own + copies <= memoryBytes && canAllocate(copies + kDriverBytes)) return;
    throw GlError(scene.name + " does not fit in the memory: with the software driver's copy it takes over " +
                  std::to_string((own + copies) / 1'000'000) + " MB");
}

}  // namespace sightline
