#include "platform/windows/win32.h"

#include <system_error>

namespace sightline::platform {

std::wstring toWide(std::string_view text) {
    // No character takes more UTF-16 units than bytes.
    std::wstring wide(text.size(), L'\0');
    const auto size = static_cast<int>(text.size());
    wide.resize(::MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size));
    return wide;
}

std::string toUtf8(std::wstring_view text) {
    std::string bytes(text.size() * 3, '\0');
    const auto size = static_cast<int>(text.size());
    bytes.resize(::WideCharToMultiByte(CP_UTF8, 0, text.data(), size, bytes.data(), 3 * size, nullptr, nullptr));
    return bytes;
}

void throwError(DWORD error) {
    const auto throwAs = [](std::errc usual) { throw std::system_error(std::make_error_code(usual)); };
    if (error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND) throwAs(std::errc::no_such_file_or_directory);
    if (error == ERROR_ACCESS_DENIED) throwAs(std::errc::permission_denied);
    if (error == ERROR_DISK_FULL || error == ERROR_HANDLE_DISK_FULL) throwAs(std::errc::no_space_on_device);
    if (error == ERROR_BROKEN_PIPE || error == ERROR_NO_DATA) throwAs(std::errc::broken_pipe);
    throw std::system_error(static_cast<int>(error), std::system_category());
}

Handle openFile(const std::string& path, DWORD access, DWORD disposition) {
    // Without the flag, a folder would not open.
    HANDLE file = ::CreateFileW(toWide(path).c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                                nullptr, disposition, FILE_FLAG_BACKUP_SEMANTICS, nullptr);
    return Handle(file != INVALID_HANDLE_VALUE ? file : nullptr);
}

std::string quotedArgument(std::string_view word) {
    // Backslashes are themselves, except before a quotation mark, where they are doubled.
    std::string quoted = "\"";
    size_t backslashes = 0;
    for (const char letter : word) {
        if (letter == '"') quoted.append(backslashes + 1, '\\');
        backslashes = letter == '\\' ? backslashes + 1 : 0;
        quoted.push_back(letter);
    }
    return quoted.append(backslashes, '\\').append("\"");
}

}  // namespace sightline::platform
