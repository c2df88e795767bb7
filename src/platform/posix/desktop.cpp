#include "platform/desktop.h"

#include <unistd.h>

#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "platform/paths.h"
#include "platform/posix/errors.h"
#include "platform/this_process.h"

namespace sightline::platform {
namespace {

#ifdef __APPLE__
constexpr const char* kCacheBelowHome = "/Library/Caches";
constexpr const char* kConfigBelowHome = "/Library/Application Support";
#else
constexpr const char* kCacheBelowHome = "/.cache";
constexpr const char* kConfigBelowHome = "/.config";
#endif

std::string userFolder(const char* name, const char* belowHome) {
    const std::string chosen = variable(name).value_or("");
    return isRooted(chosen) ? chosen : homeFolder() + belowHome;
}

struct FontFiles {
    const char* regular;
    const char* bold;
};

/// The overlay was laid out with the first, and the others are no wider.
constexpr std::array<FontFiles, 4> kFontFiles = {{{"DejaVuSans.ttf", "DejaVuSans-Bold.ttf"},
                                                  {"Tahoma.ttf", "Tahoma Bold.ttf"},
                                                  {"LiberationSans-Regular.ttf", "LiberationSans-Bold.ttf"},
                                                  {"NotoSans-Regular.ttf", "NotoSans-Bold.ttf"}}};

/// Each distribution has its own folders below these.
constexpr std::array kFontFolders = {"/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts"};

std::filesystem::path findFont(const char* name) {
    namespace fs = std::filesystem;
    for (const char* root : kFontFolders) {
        std::error_code error;
        fs::recursive_directory_iterator entry(root, fs::directory_options::skip_permission_denied, error);
        for (; !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
            if (entry->path().filename() == name) return entry->path();
        }
    }
    return {};
}

}  // namespace

std::string homeFolder() {
    return variable("HOME").value_or(".");
}

std::string cacheHome() {
    return userFolder("XDG_CACHE_HOME", kCacheBelowHome);
}

std::string configHome() {
    return userFolder("XDG_CONFIG_HOME", kConfigBelowHome);
}

std::string makeTemporaryFolder(const std::string& prefix) {
    std::string folder = std::filesystem::temp_directory_path() / (prefix + "XXXXXX");
    if (::mkdtemp(folder.data()) == nullptr) throwError();
    return folder;
}

std::string readSystemFont(FontWeight weight) {
    for (const FontFiles& font : kFontFiles) {
        const std::ifstream file(findFont(weight == FontWeight::Bold ? font.bold : font.regular), std::ios::binary);
        std::ostringstream bytes;
        if (file && bytes << file.rdbuf()) return bytes.str();
    }
    return {};
}

std::tm localTimeNow() {
    const std::time_t now = std::time(nullptr);
    std::tm local{};
    ::localtime_r(&now, &local);
    return local;
}

bool errorsGoToTerminal() {
    return ::isatty(STDERR_FILENO) != 0;
}

std::string quotedForShell(std::string_view word) {
    constexpr std::string_view kHarmless = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./,=+:";
    if (!word.empty() && word[0] != '=' && word.find_first_not_of(kHarmless) == std::string_view::npos) {
        return std::string(word);
    }
    std::string quoted = "'";
    for (const char letter : word) quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
    return quoted + "'";
}

void closeOwnConsole() {}

void alertWithoutConsole(const std::string& /*message*/) {}

}  // namespace sightline::platform
