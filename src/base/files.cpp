#include "base/files.h"

#include <fmt/format.h>

#include <atomic>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "base/error.h"
#include "base/large_arrays.h"
#include "platform/desktop.h"
#include "platform/files.h"
#include "platform/paths.h"
#include "platform/this_process.h"

namespace sightline {
namespace {

namespace fs = std::filesystem;
using platform::File;
using platform::FileKind;

void produceInto(const File& file, const std::function<void(const ByteSink&)>& produce) {
    produce([&](std::string_view bytes) { file.write(bytes); });
}

/// The file that a write replaces: a symbolic link stays, and its target changes.
fs::path resolved(const std::string& path) {
    std::error_code error;
    const fs::path target = fs::weakly_canonical(fs::absolute(platform::toPath(path), error), error);
    // If the file is removed meanwhile, MinGW's library may return nothing, and no error.
    return error || target.empty() ? platform::toPath(path) : target;
}

/// Another program may remove the file at any moment, and it can then be made anew.
void requireWritableIfThere(const std::string& path) {
    try {
        platform::requireWritable(path);
    } catch (const std::system_error& error) {
        const bool gone =
            error.code() == std::errc::no_such_file_or_directory || platform::kindOf(path) == FileKind::Missing;
        if (!gone) throw;
    }
}

void replaceWhole(const std::string& path, const std::function<void(const ByteSink&)>& produce, bool waitForDisk) {
    const fs::path target = resolved(path);
    const fs::path draft = platform::toPath(draftNameIn(platform::toText(target.parent_path())));
    try {
        {
            const File file = File::create(platform::toText(draft), path);
            produceInto(file, produce);
            if (waitForDisk) file.sync();
        }
        platform::replaceFile(platform::toText(draft), platform::toText(target));
    } catch (...) {
        std::error_code ignored;
        fs::remove(draft, ignored);
        throw;
    }
}

}  // namespace

std::string draftNameIn(const std::string& folder) {
    static std::atomic<unsigned> serial = 0;
    return platform::toText(platform::toPath(folder) /
                            fmt::format(".sightline-{}-{}.tmp", platform::processId(), serial++));
}

std::string readAt(const File& file, uint64_t offset, size_t size) {
    std::string bytes(size, '\0');
    size_t filled = 0;
    for (size_t got = 1; got > 0 && filled < size; filled += got)
        got = file.readAt(offset + filled, bytes.data() + filled, size - filled);
    bytes.resize(filled);
    return bytes;
}

std::string readFile(const std::string& path) {
    return namingFile(path, "read", [&] {
        const File file = File::toRead(path);
        const FileKind kind = file.kind();
        if (kind == FileKind::Folder) throw FileError(path, "is a folder, not a file");
        if (kind != FileKind::Regular) throw FileError(path, "is not a regular file");

        const auto size = static_cast<size_t>(file.size());
        std::string bytes;
        makeRoom(bytes, size);
        bytes.resize(size);
        size_t filled = 0;
        while (filled < size) {
            const size_t got = file.read(bytes.data() + filled, size - filled);
            if (got == 0) break;
            filled += got;
        }
        bytes.resize(filled);
        return bytes;
    });
}

void writeFile(const std::string& path, std::string_view bytes) {
    writeFileInPieces(path, [&](const ByteSink& sink) { sink(bytes); });
}

void writeFileInPieces(const std::string& path, const std::function<void(const ByteSink&)>& produce, bool waitForDisk) {
    if (path == "-") {
        std::fflush(stdout);
        return namingFile("standard output", "write", [&] { produceInto(File::standardOutput(), produce); });
    }
    checkWritable(path);
    namingFile(path, "write", [&] {
        // A device or a pipe must be written to, never replaced.
        if (platform::kindOf(path) == FileKind::Special) return produceInto(File::toWrite(path), produce);
        replaceWhole(path, produce, waitForDisk);
    });
}

void checkWritable(const std::string& path) {
    if (path == "-") return;
    if (path.empty()) throw FileError("\"\"", "cannot write: the file name is empty");
    const FileKind kind = platform::kindOf(path);
    if (kind == FileKind::Folder) throw FileError(path, "is a folder, not a file");
    namingFile(path, "write", [&] {
        if (kind != FileKind::Missing) requireWritableIfThere(path);
        if (kind == FileKind::Special) return;
        const std::string folder = platform::toText(resolved(path).parent_path());
        if (platform::kindOf(folder) == FileKind::Regular)
            throw std::system_error(std::make_error_code(std::errc::not_a_directory));
        platform::requireWritable(folder);
    });
}

std::string cacheFolder() {
    return platform::cacheHome() + "/sightline";
}

std::string configFolder() {
    return platform::configHome() + "/sightline";
}

}  // namespace sightline
