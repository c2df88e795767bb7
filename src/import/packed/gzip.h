#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace sightline {

/// Throws BadModel if a file of `onDisk` bytes may not unpack to so many: see kMaxUnpackingRatio.
void checkUnpacking(uint64_t unpacked, uint64_t onDisk);

bool isGzip(std::string_view bytes);

/// Throws BadModel if the data is damaged, or unpacks to more than a file of `onDisk` bytes may.
std::string gunzip(std::string_view bytes, uint64_t onDisk);

/// At most `size` bytes from the start of data that may be cut short.
std::string gunzipStart(std::string_view bytes, size_t size);

}  // namespace sightline
