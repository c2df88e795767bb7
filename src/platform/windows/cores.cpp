#include "platform/cores.h"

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
