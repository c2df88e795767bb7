// Paths are strings throughout the program: UTF-8 on Windows, and whatever bytes the system has elsewhere.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace sightline::platform {

/// Every string reaches std::filesystem through these. On Windows the standard conversions may throw, and go by a code
/// page that depends on the compiler.
std::filesystem::path toPath(std::string_view text);
std::string toText(const std::filesystem::path& path);  ///< With forward slashes on every system.

/// Where the last step of a path begins. On Windows a backslash or a drive's colon ends a step too.
size_t fileNameStart(std::string_view path);

/// Whether it says where it starts, at a root or a drive, and so must not be joined to a folder.
bool isRooted(std::string_view path);

/// Whether it names another machine. Windows would log on there just to look.
bool isServerShare(std::string_view path);

}  // namespace sightline::platform
