// Takes the place of src/import/sources.cpp, so that a path which the fuzzer makes up never reaches the disk.

#include "fuzzing.h"
#include "import/sources.h"

namespace sightline {

std::string Sources::read(const std::string& /*path*/) {
    return std::string(fuzz::referredFile);
}

std::string Sources::find(std::string_view reference, const std::string& /*fromFile*/) {
    return fuzz::referredFile.empty() ? "" : std::string(reference);
}

bool stillHolds(const Evidence& /*evidence*/) {
    return true;
}

std::string absolutePath(const std::string& path) {
    return path;
}

}  // namespace sightline
