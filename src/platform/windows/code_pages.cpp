#include "platform/code_pages.h"

#include "platform/windows/win32.h"

namespace sightline::platform {

std::optional<std::string> fromCodePage(std::string_view bytes, int codePage) {
    std::wstring wide(bytes.size(), L'\0');
    const auto size = static_cast<int>(bytes.size());
    wide.resize(::MultiByteToWideChar(codePage, MB_ERR_INVALID_CHARS, bytes.data(), size, wide.data(), size));
    if (wide.empty() && !bytes.empty()) return std::nullopt;
    return toUtf8(wide);
}

}  // namespace sightline::platform
