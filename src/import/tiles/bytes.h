#pragma once

#include <cstring>
#include <string_view>

#include "import/file_limits.h"

namespace sightline::tiles {

/// Throws BadModel if the part is not all there.
inline std::string_view partOf(std::string_view bytes, uint64_t offset, uint64_t size) {
    if (offset > bytes.size() || size > bytes.size() - offset) throw BadModel("is cut short");
    return bytes.substr(offset, size);
}

template <typename T>
T valueAt(std::string_view bytes, uint64_t offset) {
    T value{};
    std::memcpy(&value, partOf(bytes, offset, sizeof value).data(), sizeof value);
    return value;
}

}  // namespace sightline::tiles
