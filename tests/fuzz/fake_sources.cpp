// Takes the place of src/import/sources.cpp, so that a path which the fuzzer makes up never reaches the disk.

#include "fuzzing.h"
#include "import/ifc/ifc.h"
#include "import/sources.h"

namespace sightline {

std::string Sources::read(const std::string& path) {
    return std::string(path == "tileset.json" ? fuzz::modelFile : fuzz::referredFile);
}

std::string Sources::readStart(const std::string& path, size_t size) {
    return read(path).substr(0, size);
}

std::string Sources::find(std::string_view reference, const std::string& /*fromFile*/, Search /*search*/) {
    return fuzz::referredFile.empty() ? "" : std::string(reference);
}

bool stillHolds(const Evidence& /*evidence*/) {
    return true;
}

std::string ifc::installedReaders() {
    return {};
}

std::string absolutePath(const std::string& path) {
    return path;
}

}  // namespace sightline
