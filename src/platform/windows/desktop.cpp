#include "platform/desktop.h"

#include <filesystem>
#include <random>

#include "platform/paths.h"
#include "platform/this_process.h"
#include "platform/windows/win32.h"

namespace sightline::platform {
namespace {

bool consoleClosed = false;

std::string userFolder(const char* xdgName, const char* windowsName) {
    const std::string chosen = variable(xdgName).value_or("");
    return toText(toPath(isRooted(chosen) ? chosen : variable(windowsName).value_or(homeFolder())));
}

}  // namespace

std::string homeFolder() {
    return toText(toPath(variable("USERPROFILE").value_or(".")));
}

std::string cacheHome() {
    return userFolder("XDG_CACHE_HOME", "LOCALAPPDATA");
}

std::string configHome() {
    return userFolder("XDG_CONFIG_HOME", "APPDATA");
}

std::string makeTemporaryFolder(const std::string& prefix) {
    std::random_device random;
    while (true) {
        const std::filesystem::path folder =
            std::filesystem::temp_directory_path() / toPath(prefix + std::to_string(random()));
        if (::CreateDirectoryW(folder.c_str(), nullptr)) return toText(folder);
        if (::GetLastError() != ERROR_ALREADY_EXISTS) throwError();
    }
}

std::string readSystemFont(FontWeight weight) {
    // Every Windows has Tahoma, and its proportions are close to those that the overlay was laid out with.
    LOGFONTW wanted{.lfWeight = weight == FontWeight::Bold ? FW_BOLD : FW_NORMAL,
                    .lfOutPrecision = OUT_TT_ONLY_PRECIS,
                    .lfFaceName = L"Tahoma"};
    HFONT font = ::CreateFontIndirectW(&wanted);
    HDC context = ::CreateCompatibleDC(nullptr);
    ::SelectObject(context, font);

    // The bytes of one font in a collection are no file by themselves.
    constexpr DWORD kCollectionTag = 0x66637474;
    const DWORD size = ::GetFontData(context, 0, 0, nullptr, 0);
    std::string bytes;
    if (size != GDI_ERROR && ::GetFontData(context, kCollectionTag, 0, nullptr, 0) == GDI_ERROR) {
        bytes.resize(size);
        if (::GetFontData(context, 0, 0, bytes.data(), size) != size) bytes.clear();
    }
    ::DeleteDC(context);
    ::DeleteObject(font);
    return bytes;
}

std::tm localTimeNow() {
    const std::time_t now = std::time(nullptr);
    std::tm local{};
    ::localtime_s(&local, &now);
    return local;
}

bool errorsGoToTerminal() {
    HANDLE errors = ::GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0;
    return ::GetConsoleMode(errors, &mode) && ::SetConsoleMode(errors, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

std::string quotedForShell(std::string_view word) {
    // A comma is not among them, because PowerShell would see a list.
    constexpr std::string_view kHarmless = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./\\=+:";
    const bool harmless = !word.empty() && word.find_first_not_of(kHarmless) == std::string_view::npos;
    return harmless ? std::string(word) : quotedArgument(word);
}

void closeOwnConsole() {
    DWORD only = 0;
    if (!errorsGoToTerminal() || ::GetConsoleProcessList(&only, 1) != 1) return;
    consoleClosed = ::FreeConsole() != 0;
    // Their numbers are free now, and could come to mean a file.
    for (const DWORD stream : {STD_OUTPUT_HANDLE, STD_ERROR_HANDLE}) ::SetStdHandle(stream, INVALID_HANDLE_VALUE);
}

void alertWithoutConsole(const std::string& message) {
    if (consoleClosed) ::MessageBoxW(nullptr, toWide(message).c_str(), L"Sightline", MB_ICONERROR);
}

}  // namespace sightline::platform
