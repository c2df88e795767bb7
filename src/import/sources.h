// The files that a model is made of: finding them from references written on another machine, and remembering them
// so that the cache can tell when one has changed.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "import/text.h"
#include "platform/files.h"
#include "platform/paths.h"

namespace sightline {

struct SourceFile {
    std::string path;
    platform::FileStamp stamp;
};

struct SourceLookup {
    std::string reference;
    std::string fromFile;
    std::string found;  ///< Empty if nothing was.
};

/// All that an import learned from the disk. Paths are absolute.
struct Evidence {
    std::vector<SourceFile> files;
    std::vector<SourceLookup> lookups;
};

/// Whether each file is as it was, and each reference still leads to the same file, or still to none.
bool stillHolds(const Evidence& evidence);

class Sources {
public:
    /// Reads a regular file within the limit on size. Throws FileError.
    std::string read(const std::string& path);

    /// The same checks and record, for a file that the caller will read itself.
    void note(const std::string& path);

    /// The regular file that a reference in `fromFile` means, or "". It may have quotes, backslashes, URI escapes,
    /// another letter case or code page, or the folders of another machine. A URL is never fetched: like any other
    /// foreign path, it is looked for beside `fromFile`.
    std::string find(std::string_view reference, const std::string& fromFile);

    /// Takes over what a child process has read.
    void adopt(const Evidence& evidence);

    const Evidence& evidence() const { return evidence_; }

private:
    using Listing = std::unordered_map<std::string, std::string>;  ///< From foldName() to the true name.

    std::string search(std::string_view reference, const std::string& fromFile);
    std::string follow(std::string folder, const std::vector<std::string>& steps, size_t first);
    const Listing& listing(const std::string& folder);

    Evidence evidence_;
    std::map<std::pair<std::string, std::string>, std::string> answers_;
    std::unordered_map<std::string, Listing> listings_;
};

std::string absolutePath(const std::string& path);

/// What follows the last slash.
inline std::string fileNameOf(const std::string& path) {
    return path.substr(platform::fileNameStart(path));
}

/// The file's name without its extension.
inline std::string stemOf(const std::string& path) {
    const std::string name = fileNameOf(path);
    return name.substr(0, name.rfind('.'));
}

/// In lower case, without the dot.
inline std::string extensionOf(const std::string& path) {
    const std::string name = fileNameOf(path);
    return name.find('.') == std::string::npos ? "" : lowerAscii(name.substr(name.rfind('.') + 1));
}

}  // namespace sightline
