// Plain values that several threads may read and write, in any order. Apple's library has no std::atomic_ref.
#pragma once

#include <type_traits>

namespace sightline {

template <typename T>
T loadRelaxed(T& shared) {
    static_assert(std::alignment_of_v<T> == sizeof(T));
    T value;
    __atomic_load(&shared, &value, __ATOMIC_RELAXED);
    return value;
}

template <typename T>
void storeRelaxed(T& shared, T value) {
    static_assert(std::alignment_of_v<T> == sizeof(T));
    __atomic_store(&shared, &value, __ATOMIC_RELAXED);
}

}  // namespace sightline
