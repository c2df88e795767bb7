#include "platform/this_process.h"

#include "platform/paths.h"
#include "platform/windows/win32.h"

#include <psapi.h>
#include <shellapi.h>

#include <csignal>
#include <cstdlib>

// On a laptop with two GPUs, NVIDIA's and AMD's drivers look for these, and then give the program the faster one.
extern "C" {
__declspec(dllexport) DWORD NvOptimusEnablement = 1;
__declspec(dllexport) DWORD AmdPowerXpressRequestHighPerformance = 1;
}

namespace sightline::platform {
namespace {

/// The longest path and the longest variable that Windows has.
constexpr DWORD kLongestText = 32768;

/// What Windows itself reports for abort().
constexpr DWORD kFatalExit = 0x40000015;

LONG WINAPI exitOnException(EXCEPTION_POINTERS* exception) {
    exitAtOnce(static_cast<int>(exception->ExceptionRecord->ExceptionCode));
}

}  // namespace

std::vector<std::string> programArguments(int /*argc*/, char** /*argv*/) {
    // Those of main() are in the user's code page, which cannot hold every name.
    int count = 0;
    wchar_t** words = ::CommandLineToArgvW(::GetCommandLineW(), &count);
    std::vector<std::string> arguments;
    for (int i = 1; i < count; ++i) arguments.push_back(toUtf8(words[i]));
    ::LocalFree(words);
    return arguments;
}

void ignoreWriteSignals() {}

std::string programPath() {
    std::wstring path(kLongestText, L'\0');
    path.resize(::GetModuleFileNameW(nullptr, path.data(), kLongestText));
    return toText(path);
}

uint64_t processId() {
    return ::GetCurrentProcessId();
}

std::optional<std::string> variable(const std::string& name) {
    const std::wstring wideName = toWide(name);
    std::wstring value(::GetEnvironmentVariableW(wideName.c_str(), nullptr, 0), L'\0');
    if (value.empty()) return std::nullopt;
    value.resize(::GetEnvironmentVariableW(wideName.c_str(), value.data(), static_cast<DWORD>(value.size())));
    return toUtf8(value);
}

void setVariable(const std::string& name, const std::string& value) {
    ::SetEnvironmentVariableW(toWide(name).c_str(), toWide(value).c_str());
}

void confineThisProcess(uint64_t /*parentId*/, uint64_t bytes) {
    // It dies with its parent already, by the job that Process puts it in.
    ::SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
    ::SetUnhandledExceptionFilter(exitOnException);
    std::signal(SIGABRT, [](int /*signal*/) { exitAtOnce(kFatalExit); });

    PROCESS_MEMORY_COUNTERS used{};
    ::K32GetProcessMemoryInfo(::GetCurrentProcess(), &used, sizeof used);
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_PROCESS_MEMORY;
    limits.ProcessMemoryLimit = used.PagefileUsage + bytes;
    const Handle job(::CreateJobObjectW(nullptr, nullptr));  // The job lasts as long as a process is in it.
    ::SetInformationJobObject(job.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits);
    ::AssignProcessToJobObject(job.get(), ::GetCurrentProcess());
}

void exitAtOnce(int status) {
    ::TerminateProcess(::GetCurrentProcess(), static_cast<UINT>(status));
    std::_Exit(status);
}

}  // namespace sightline::platform
