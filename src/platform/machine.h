// The processor and the memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

namespace sightline::platform {

/// Empty if the system does not say.
std::string processorName();

/// The machine's memory in bytes, or what a control group or `ulimit -v` leaves of it.
uint64_t usableMemory();

/// Under a limit on the address space, or on what is committed, memory is refused well before it is all in use.
inline bool canAllocate(uint64_t bytes) {
    void* volatile trial = std::malloc(bytes);
    const bool granted = trial != nullptr;
    std::free(trial);
    return granted;
}

/// Whether the address space has room for a file of this size. That takes no memory, but `ulimit -v` counts it.
bool canMap(uint64_t bytes);

/// A hint, for memory that has not been written yet. It does nothing for a small range.
void preferHugePages(void* data, size_t bytes);

/// A hint that blocks of some megabytes will come and go many times. glibc would give each back to the system and then
/// fault it in again; after this it keeps as much as it ever would by itself, which is 64 MB for each thread.
void keepFreedMemory();

/// Fresh memory at just that address, which is a multiple of 64 KB; null if it is taken. It is never given back.
void* mapPagesAt(uintptr_t address, size_t bytes);

}  // namespace sightline::platform
