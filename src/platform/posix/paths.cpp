#include "platform/paths.h"

namespace sightline::platform {

std::filesystem::path toPath(std::string_view text) {
    return text;
}

std::string toText(const std::filesystem::path& path) {
    return path.native();
}

size_t fileNameStart(std::string_view path) {
    return path.rfind('/') + 1;
}

bool isRooted(std::string_view path) {
    return path.starts_with('/');
}

bool isServerShare(std::string_view path) {
    return path.starts_with("//");
}

}  // namespace sightline::platform
