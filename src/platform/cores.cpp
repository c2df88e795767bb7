// For every system but Linux, whose side is in posix/.
#include "platform/cores.h"

#ifndef __linux__

namespace sightline::platform {

int currentCore() {
    return -1;
}

std::vector<int> threadsNamed(std::string_view /*prefix*/) {
    return {};
}

void setAffinity(int /*threadId*/, const Affinity& /*affinity*/) {}
void setAffinity(std::thread& /*thread*/, const Affinity& /*affinity*/) {}

}  // namespace sightline::platform

#endif
