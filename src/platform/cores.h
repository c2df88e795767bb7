// Which threads run on which cores. Linux likes to wake a thread on a core that is busy, and would then run the two one
// after the other. On the other systems none of this does anything.
#pragma once

#include <cstdint>
#include <string_view>
#include <thread>
#include <vector>

namespace sightline::platform {

/// That of the calling thread, or -1.
int currentCore();

/// Some of the cores that the calling thread may use. If that leaves none, it stands for them all.
struct Affinity {
    enum class Kind : uint8_t { Any, Only, AllBut };

    Kind kind = Kind::Any;
    int core = -1;

    bool operator==(const Affinity&) const = default;
};

/// The ids of this process's threads whose names start so. That finds those which a library has started.
std::vector<int> threadsNamed(std::string_view prefix);

void setAffinity(int threadId, const Affinity& affinity);
void setAffinity(std::thread& thread, const Affinity& affinity);

}  // namespace sightline::platform
