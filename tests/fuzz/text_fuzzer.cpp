// Text decoding, file names, camera paths, and the clean-up before assimp.

#include "base/error.h"
#include "fuzzing.h"
#include "import/clean_up.h"
#include "import/path_file.h"
#include "import/text.h"

using namespace sightline;
using fuzz::require;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);

    const std::string text = decodeText(bytes);
    require(text.find('\r') == std::string::npos);
    require(foldName(foldName(bytes)) == foldName(bytes));
    require(excerpt(bytes).find('\n') == std::string::npos);
    otherReadings(std::string_view(text).substr(0, 16));

    try {
        const std::string saved = formatPath(parsePath(bytes, "path"));
        require(formatPath(parsePath(saved, "saved")) == saved);
    } catch (const FileError& error) {
        require(std::string_view(error.what()).starts_with("path: "));
    }

    for (const char* file : {"a.dae", "a.off", "a.3ds"}) {
        try {
            std::string cleaned(bytes);
            cleanUpForAssimp(cleaned, file);
            require(cleaned == bytes || cleaned.ends_with('\n'));
        } catch (const FileError& error) {
            require(std::string_view(error.what()).starts_with(file));
        }
    }
    return 0;
}
