#include "platform/process.h"

#include "platform/paths.h"
#include "platform/this_process.h"
#include "platform/windows/win32.h"

#include <psapi.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdio>
#include <cwchar>
#include <sstream>

namespace sightline::platform {
namespace {

/// Exit codes from here on are exceptions, not what a program returned.
constexpr DWORD kFirstException = 0x40000000;

/// Windows wants them sorted by name, whatever the letter case.
std::wstring environmentWith(const std::map<std::string, std::string>& variables) {
    const auto before = [](const std::wstring& a, const std::wstring& b) {
        return ::CompareStringOrdinal(a.c_str(), -1, b.c_str(), -1, TRUE) == CSTR_LESS_THAN;
    };
    std::map<std::wstring, std::wstring, decltype(before)> all(before);
    for (const auto& [name, value] : variables) all[toWide(name)] = toWide(value);
    wchar_t* own = ::GetEnvironmentStringsW();
    for (const wchar_t* entry = own; *entry != L'\0'; entry += std::wcslen(entry) + 1) {
        if (const wchar_t* equals = std::wcschr(entry + 1, L'=')) all.try_emplace({entry, equals}, equals + 1);
    }
    ::FreeEnvironmentStringsW(own);
    std::wstring block;
    for (const auto& [name, value] : all) block.append(name).append(L"=").append(value).push_back(L'\0');
    return block;
}

struct Pipe {
    Handle reading;
    Handle writing;
};

/// A named one, since a read from an anonymous pipe cannot be given a time limit.
Pipe makePipe() {
    static std::atomic<unsigned> serial = 0;
    const std::wstring name =
        L"\\\\.\\pipe\\sightline-" + std::to_wstring(::GetCurrentProcessId()) + L"-" + std::to_wstring(serial++);
    HANDLE reading =
        ::CreateNamedPipeW(name.c_str(), PIPE_ACCESS_INBOUND | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE,
                           PIPE_REJECT_REMOTE_CLIENTS, 1, 0, Process::kMostBytesAtOnce, 0, nullptr);
    if (reading == INVALID_HANDLE_VALUE) throwError();
    Pipe pipe{Handle(reading), openFile(toUtf8(name), GENERIC_WRITE, OPEN_EXISTING)};
    if (!pipe.writing) throwError();
    return pipe;
}

Handle openStream(const std::string& file) {
    Handle stream = file.empty() ? openFile("NUL", GENERIC_READ | GENERIC_WRITE, OPEN_EXISTING)
                                 : openFile(file, GENERIC_WRITE, CREATE_ALWAYS);
    if (!stream) throwError();
    return stream;
}

/// Starts it suspended. It inherits these three handles and no other, such as that of another child's pipe.
PROCESS_INFORMATION start(const Launch& launch, std::array<HANDLE, 3> streams) {
    for (HANDLE stream : streams) ::SetHandleInformation(stream, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    SIZE_T size = 0;
    ::InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
    std::vector<char> attributes(size);
    STARTUPINFOEXW startup{{.cb = sizeof(STARTUPINFOEXW),
                            .dwFlags = STARTF_USESTDHANDLES,
                            .hStdInput = streams[0],
                            .hStdOutput = streams[1],
                            .hStdError = streams[2]},
                           reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(attributes.data())};

    std::string line = quotedArgument(toUtf8(toPath(launch.program).make_preferred().native()));
    for (const std::string& argument : launch.arguments) line.append(" ").append(quotedArgument(argument));
    std::wstring wideLine = toWide(line);
    std::wstring environment = environmentWith(launch.variables);
    const std::wstring folder = toWide(launch.folder);

    ::InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &size);
    ::UpdateProcThreadAttribute(startup.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, streams.data(),
                                sizeof streams, nullptr, nullptr);
    PROCESS_INFORMATION started{};
    const BOOL done = ::CreateProcessW(
        nullptr, wideLine.data(), nullptr, nullptr, TRUE,
        CREATE_SUSPENDED | DETACHED_PROCESS | CREATE_UNICODE_ENVIRONMENT | EXTENDED_STARTUPINFO_PRESENT,
        environment.data(), folder.empty() ? nullptr : folder.c_str(), &startup.StartupInfo, &started);
    const DWORD error = ::GetLastError();
    ::DeleteProcThreadAttributeList(startup.lpAttributeList);
    if (!done) throwError(error);
    return started;
}

}  // namespace

struct Process::Handles {
    Handle job{::CreateJobObjectW(nullptr, nullptr)};
    Handle process;
    Handle pipe;
    Handle arrived{::CreateEventW(nullptr, TRUE, FALSE, nullptr)};
};

Process::Process(const Launch& launch) : handles_(std::make_unique<Handles>()) {
    Pipe pipe = makePipe();
    const Handle input = openStream("");
    const Handle output = launch.outputFile.empty() ? std::move(pipe.writing) : openStream(launch.outputFile);
    const Handle errors = openStream(launch.errorFile);
    const PROCESS_INFORMATION started = start(launch, {input.get(), output.get(), errors.get()});
    const Handle thread(started.hThread);
    handles_->process.reset(started.hProcess);
    handles_->pipe = std::move(pipe.reading);

    // However this process ends, its handles close, and the job then ends the child.
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    ::SetInformationJobObject(handles_->job.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits);
    ::AssignProcessToJobObject(handles_->job.get(), started.hProcess);
    ::ResumeThread(thread.get());
}

Process::~Process() {
    ::TerminateProcess(handles_->process.get(), 1);
    ::WaitForSingleObject(handles_->process.get(), INFINITE);
}

bool Process::receive(std::string& bytes, std::chrono::milliseconds wait) {
    HANDLE pipe = handles_->pipe.get();
    std::array<char, kMostBytesAtOnce> buffer;
    OVERLAPPED reading{};
    reading.hEvent = handles_->arrived.get();
    if (!::ReadFile(pipe, buffer.data(), kMostBytesAtOnce, nullptr, &reading)) {
        if (::GetLastError() != ERROR_IO_PENDING) return false;
        if (::WaitForSingleObject(reading.hEvent, static_cast<DWORD>(wait.count())) == WAIT_TIMEOUT) ::CancelIo(pipe);
    }
    // Bytes may have come between the time limit and the cancel.
    DWORD got = 0;
    if (!::GetOverlappedResult(pipe, &reading, &got, TRUE)) return ::GetLastError() == ERROR_OPERATION_ABORTED;
    bytes.append(buffer.data(), got);
    return true;
}

uint64_t Process::residentMemory() const {
    PROCESS_MEMORY_COUNTERS used{};
    ::K32GetProcessMemoryInfo(handles_->process.get(), &used, sizeof used);
    return used.WorkingSetSize;
}

Exit Process::wait() {
    DWORD code = 0;
    ::WaitForSingleObject(handles_->process.get(), INFINITE);
    ::GetExitCodeProcess(handles_->process.get(), &code);
    if (code < kFirstException) return {static_cast<int>(code)};
    std::array<char, 32> name{};
    std::snprintf(name.data(), name.size(), "exception 0x%08lX", code);
    return {-1, name.data()};
}

std::string findProgram(const std::string& name) {
    std::istringstream folders(variable("PATH").value_or(""));
    for (std::string folder; std::getline(folders, folder, ';');) {
        std::erase(folder, '"');
        std::error_code ignored;
        const std::filesystem::path path = toPath(folder) / toPath(name + ".exe");
        if (path.is_absolute() && std::filesystem::is_regular_file(path, ignored)) return toText(path);
    }
    return {};
}

bool isRunning(uint64_t id) {
    const Handle process(::OpenProcess(SYNCHRONIZE, FALSE, static_cast<DWORD>(id)));
    return process && ::WaitForSingleObject(process.get(), 0) == WAIT_TIMEOUT;
}

}  // namespace sightline::platform
