#pragma once

#include <cstdlib>
#include <string_view>

namespace sightline::fuzz {

inline std::string_view modelFile;

/// The contents of whatever file a model refers to; while it is empty, none is found.
inline std::string_view referredFile;

/// A broken promise is a crash, so that the fuzzer keeps the input.
inline void require(bool holds) {
    if (!holds) std::abort();
}

}  // namespace sightline::fuzz
