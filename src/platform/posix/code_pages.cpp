#include "platform/code_pages.h"

#include <iconv.h>

#include <cstdint>

namespace sightline::platform {

std::optional<std::string> fromCodePage(std::string_view bytes, int codePage) {
    const std::string name = codePage == kMacRoman ? "MACINTOSH" : "CP" + std::to_string(codePage);
    iconv_t converter = iconv_open("UTF-8", name.c_str());
    if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
    std::string source(bytes);
    std::string text(bytes.size() * 4, '\0');
    char* in = source.data();
    char* out = text.data();
    size_t inLeft = source.size();
    size_t outLeft = text.size();
    iconv(converter, &in, &inLeft, &out, &outLeft);
    iconv_close(converter);
    if (inLeft != 0) return std::nullopt;
    text.resize(text.size() - outLeft);
    return text;
}

}  // namespace sightline::platform
