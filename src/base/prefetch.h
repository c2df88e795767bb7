#pragma once

namespace sightline {

/// Asks for a cache line, without waiting for it.
[[gnu::always_inline]] inline void prefetch(const void* address) {
    __builtin_prefetch(address);
    asm volatile("");  // Without this, GCC drops each loop and function that only prefetches.
}

}  // namespace sightline
