#include "base/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "base/error.h"
#include "base/large_arrays.h"

namespace sightline {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string& path, const char* action) {
    throw FileError(path, std::string("cannot ") + action + ": " + std::generic_category().message(errno));
}

class Descriptor {
public:
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() {
        if (number_ >= 0) ::close(number_);
    }
    int get() const { return number_; }

private:
    int number_;
};

void produceInto(int descriptor, const std::string& path, const std::function<void(const ByteSink&)>& produce) {
    produce([&](std::string_view bytes) {
        while (!bytes.empty()) {
            const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
            if (written < 0 && errno != EINTR) fail(path, "write");
            if (written > 0) bytes.remove_prefix(static_cast<size_t>(written));
        }
    });
}

/// The file that a write replaces: a symbolic link stays, and its target changes.
fs::path resolved(const std::string& path) {
    std::error_code error;
    const fs::path target = fs::weakly_canonical(fs::absolute(path, error), error);
    return error ? fs::path(path) : target;
}

std::string userFolder(const char* variable, const char* belowHome) {
    const char* chosen = std::getenv(variable);
    if (chosen != nullptr && chosen[0] == '/') return std::string(chosen) + "/sightline";
    const char* home = std::getenv("HOME");
    return std::string(home != nullptr ? home : ".") + belowHome + "/sightline";
}

}  // namespace

std::string readFile(const std::string& path) {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer for ever.
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    struct stat status {};
    if (file.get() < 0 || ::fstat(file.get(), &status) != 0) fail(path, "read");
    if (S_ISDIR(status.st_mode)) throw FileError(path, "is a folder, not a file");
    if (!S_ISREG(status.st_mode)) throw FileError(path, "is not a regular file");

    std::string bytes;
    makeRoom(bytes, static_cast<size_t>(status.st_size));
    bytes.resize(static_cast<size_t>(status.st_size));
    size_t filled = 0;
    while (filled < bytes.size()) {
        const ssize_t got = ::read(file.get(), bytes.data() + filled, bytes.size() - filled);
        if (got == 0) break;
        if (got < 0 && errno != EINTR) fail(path, "read");
        if (got > 0) filled += static_cast<size_t>(got);
    }
    bytes.resize(filled);
    return bytes;
}

void writeFile(const std::string& path, std::string_view bytes) {
    writeFileInPieces(path, [&](const ByteSink& sink) { sink(bytes); });
}

void writeFileInPieces(const std::string& path, const std::function<void(const ByteSink&)>& produce) {
    if (path == "-") {
        std::fflush(stdout);
        produceInto(STDOUT_FILENO, "standard output", produce);
        return;
    }
    checkWritable(path);

    struct stat old {};
    const bool exists = ::stat(path.c_str(), &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {  // A device or a pipe must be written to, never replaced.
        const Descriptor device(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
        if (device.get() < 0) fail(path, "write");
        produceInto(device.get(), path, produce);
        return;
    }

    static std::atomic<unsigned> serial = 0;
    const fs::path target = resolved(path);
    const fs::path draft =
        target.parent_path() / (".sightline-" + std::to_string(::getpid()) + "-" + std::to_string(serial++) + ".tmp");
    const Descriptor file(::open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
    if (file.get() < 0) fail(path, "write");
    try {
        if (exists) ::fchmod(file.get(), old.st_mode & 0777);
        produceInto(file.get(), path, produce);
        if (::fsync(file.get()) != 0 || ::rename(draft.c_str(), target.c_str()) != 0) fail(path, "write");
    } catch (...) {
        ::unlink(draft.c_str());
        throw;
    }
}

void checkWritable(const std::string& path) {
    if (path == "-") return;
    if (path.empty()) throw FileError("\"\"", "cannot write: the file name is empty");
    struct stat status {};
    if (::stat(path.c_str(), &status) == 0) {
        if (S_ISDIR(status.st_mode)) throw FileError(path, "is a folder, not a file");
        if (::access(path.c_str(), W_OK) != 0) fail(path, "write");
        if (!S_ISREG(status.st_mode)) return;
    }
    if (::access((resolved(path).parent_path() / ".").c_str(), W_OK) != 0) fail(path, "write");
}

std::string cacheFolder() {
    return userFolder("XDG_CACHE_HOME", "/.cache");
}

std::string configFolder() {
    return userFolder("XDG_CONFIG_HOME", "/.config");
}

}  // namespace sightline
