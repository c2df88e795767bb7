// What the Windows side shares: text in UTF-16, errors, and handles that close themselves.
#pragma once

#include <windows.h>

#include <memory>
#include <string>
#include <string_view>

namespace sightline::platform {

/// What cannot be converted becomes U+FFFD.
std::wstring toWide(std::string_view text);
std::string toUtf8(std::wstring_view text);

/// The common errors get the words that they have on the other systems.
[[noreturn]] void throwError(DWORD error = ::GetLastError());

struct HandleCloser {
    void operator()(HANDLE handle) const { ::CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, HandleCloser>;

/// Empty if it fails. It lets others read, write and delete the file meanwhile, as they may on POSIX.
Handle openFile(const std::string& path, DWORD access, DWORD disposition);

/// A word of a command line, such that the C runtime splits it off unchanged.
std::string quotedArgument(std::string_view word);

}  // namespace sightline::platform
