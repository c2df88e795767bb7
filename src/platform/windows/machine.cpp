#include "platform/machine.h"

#include <array>

#include "platform/windows/win32.h"

namespace sightline::platform {

std::string processorName() {
    std::array<wchar_t, 256> name{};
    DWORD size = sizeof name;
    if (::RegGetValueW(HKEY_LOCAL_MACHINE, L"HARDWARE\\DESCRIPTION\\System\\CentralProcessor\\0",
                       L"ProcessorNameString", RRF_RT_REG_SZ, nullptr, name.data(), &size) != ERROR_SUCCESS)
        return {};
    const std::string text = toUtf8(name.data());
    return text.substr(0, text.find_last_not_of(' ') + 1);
}

uint64_t usableMemory() {
    MEMORYSTATUSEX memory{.dwLength = sizeof(MEMORYSTATUSEX)};
    return ::GlobalMemoryStatusEx(&memory) ? memory.ullTotalPhys : UINT64_MAX;
}

bool canMap(uint64_t bytes) {
    void* const pages = ::VirtualAlloc(nullptr, bytes, MEM_RESERVE, PAGE_NOACCESS);
    if (pages == nullptr) return bytes == 0;
    ::VirtualFree(pages, 0, MEM_RELEASE);
    return true;
}

/// Windows gives large pages only to users with a special right, and only as memory is allocated.
void preferHugePages(void* /*data*/, size_t /*bytes*/) {}

void keepFreedMemory() {}

void* mapPagesAt(uintptr_t address, size_t bytes) {
    void* const wanted = reinterpret_cast<void*>(address);  // NOLINT(performance-no-int-to-ptr)
    return ::VirtualAlloc(wanted, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

}  // namespace sightline::platform
