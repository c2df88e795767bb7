#include "platform/paths.h"

#include "platform/windows/win32.h"

namespace sightline::platform {
namespace {

bool isSeparatorAt(std::string_view path, size_t index) {
    return index < path.size() && (path[index] == '/' || path[index] == '\\');
}

}  // namespace

std::filesystem::path toPath(std::string_view text) {
    return toWide(text);
}

std::string toText(const std::filesystem::path& path) {
    // generic_wstring() would also join the two slashes that begin a server's name.
    std::string text = toUtf8(path.native());
    for (char& letter : text) letter = letter == '\\' ? '/' : letter;
    return text;
}

size_t fileNameStart(std::string_view path) {
    return path.find_last_of("/\\:") + 1;
}

bool isRooted(std::string_view path) {
    return isSeparatorAt(path, 0) || (path.size() >= 2 && path[1] == ':');
}

bool isServerShare(std::string_view path) {
    // "\??\" leads to the kernel's own names, which reach servers too.
    return isSeparatorAt(path, 0) && (isSeparatorAt(path, 1) || path.substr(1, 2) == "??");
}

}  // namespace sightline::platform
