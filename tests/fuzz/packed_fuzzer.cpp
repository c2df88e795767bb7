// Zip, tar, gzip, DDS, and our part of reading IFC.

#include <sstream>

#include "base/error.h"
#include "fuzzing.h"
#include "import/dds.h"
#include "import/file_limits.h"
#include "import/ifc/placement.h"
#include "import/ifc/rewrite.h"
#include "import/packed/gzip.h"
#include "import/packed/package.h"

using namespace sightline;
using fuzz::require;

namespace {

void readAll(Package& package) {
    for (const auto& [name, entry] : package.entries()) {
        require(!name.starts_with('/') && ("/" + name + "/").find("/../") == std::string::npos);
        require(package.read(entry, UINT64_MAX).size() == entry.size);
    }
}

void readAny(const std::string& bytes) {
    if (bytes.starts_with("PK")) {
        readAll(*openZip(std::make_unique<std::istringstream>(bytes), bytes.size()));
    } else if (isGzip(bytes)) {
        require(gunzip(bytes, bytes.size()).starts_with(gunzipStart(bytes, 100)));
    } else if (bytes.starts_with("DDS ")) {
        Image image;
        readDdsHeader(bytes, image);
        if (std::min(image.width, image.height) > 0 && std::max(image.width, image.height) <= kMaxImageSide)
            decodeDds(bytes, image);
    } else if (bytes.starts_with("ISO")) {
        const ifc::StepFile step(bytes);
        ifc::worldTransformOf(step);
        ifc::rewrite(step, ifc::Catalogue(step), ifc::Curves::Polylines);
    } else {
        readAll(*openTar(bytes));
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    try {
        readAny({reinterpret_cast<const char*>(data), size});
    } catch (const BadModel&) {
    } catch (const FileError&) {
    }
    return 0;
}
