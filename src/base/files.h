#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace sightline {

/// Reads a whole regular file. Throws FileError.
std::string readFile(const std::string& path);

/// Writes a file whole or not at all: a kill or a full disk leaves what was there before. "-" is standard output.
/// Throws FileError.
void writeFile(const std::string& path, std::string_view bytes);

/// The same for contents too large to hold twice: `produce` calls its argument with one piece after another.
using ByteSink = std::function<void(std::string_view)>;
void writeFileInPieces(const std::string& path, const std::function<void(const ByteSink&)>& produce);

/// Throws the FileError that writing `path` would, so that a command can fail before its slow work.
void checkWritable(const std::string& path);

/// Sightline's folders for this user, where the system keeps such things. They need not exist yet.
std::string cacheFolder();
std::string configFolder();

}  // namespace sightline
