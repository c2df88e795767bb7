// Filling a fresh array of hundreds of megabytes is mostly page faults, above all in a virtual machine. With huge pages
// there are 512 times fewer, but most systems give them only to memory that asks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "platform/machine.h"

namespace sightline {

/// Makes room in a vector or string for `count` more items, in huge pages. It grows by doubling, as push_back() does.
template <typename Array>
void makeRoom(Array& items, size_t count) {
    if (count <= items.capacity() - items.size()) return;
    Array larger;
    larger.reserve(items.size() + std::max(count, items.size()));
    platform::preferHugePages(larger.data(), larger.capacity() * sizeof(*larger.data()));
    larger.insert(larger.end(), items.begin(), items.end());
    items = std::move(larger);
}

}  // namespace sightline
