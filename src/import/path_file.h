// Camera paths in osgviewer's format: a line a key, "time x y z qx qy qz qw".
#pragma once

#include <string>
#include <string_view>

#include "scene/path.h"

namespace sightline {

/// Reads at least one key, from text in any encoding. Throws a FileError that names `name` and the line.
Path parsePath(std::string_view bytes, const std::string& name);

Path readPath(const std::string& file);

/// Text with enough digits for parsePath() to give the same path back.
std::string formatPath(const Path& path);

/// Appends the key "time x y z qx qy qz qw". Returns what is wrong with it instead, or nothing if all is well.
std::string appendKey(Path& path, const double (&values)[8]);

}  // namespace sightline
