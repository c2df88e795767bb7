// The files that a model is made of: finding them from references written on another machine, and remembering them
// so that the cache can tell when one has changed.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "import/packed/file_tree.h"
#include "import/text.h"
#include "platform/files.h"
#include "platform/paths.h"

namespace sightline {

struct SourceFile {
    std::string path;
    platform::FileStamp stamp;
};

struct SourceFolder {
    std::string path;
    uint64_t hashOfNames = 0;
};

enum class Search : uint8_t {
    Widely,
    InPlace,  ///< For tiles, where a file of the same name in another folder is another tile.
};

struct SourceLookup {
    std::string reference;
    std::string fromFile;
    Search search = Search::Widely;
    std::string found;  ///< Empty if nothing was.
};

/// All that an import learned from the disk. Paths are absolute.
struct Evidence {
    std::vector<SourceFile> files;
    std::vector<SourceFolder> folders;
    std::vector<SourceLookup> lookups;
};

/// Whether each file and folder is as it was, and each reference still leads to the same file, or still to none.
bool stillHolds(const Evidence& evidence);

/// Its paths may lead into archives, as those of a FileTree do.
class Sources {
public:
    /// Reads a regular file within the limit on size. Throws FileError.
    std::string read(const std::string& path);

    /// The same checks and record, for a file that is read later or elsewhere.
    void note(const std::string& file);

    /// Of a file that was noted. Any thread may call it.
    std::string readNoted(const std::string& path) { return tree_.read(path); }

    std::string readStart(const std::string& path, size_t size);
    uint64_t sizeOf(const std::string& path) { return tree_.sizeOf(path); }
    platform::FileKind kindOf(const std::string& path) { return tree_.kindOf(path); }

    /// The sorted names in a folder, whose path ends in a slash.
    std::vector<std::string> list(const std::string& folder);

    /// The regular file that a reference in `fromFile` means, or "". It may have quotes, backslashes, URI escapes,
    /// another letter case or code page, or the folders of another machine. A URL is never fetched: like any other
    /// foreign path, it is looked for beside `fromFile`.
    std::string find(std::string_view reference, const std::string& fromFile, Search search = Search::Widely);

    /// Takes over what a child process has read.
    void adopt(const Evidence& evidence);

    const Evidence& evidence() const { return evidence_; }

private:
    using Listing = std::unordered_map<std::string, std::string>;  ///< From foldName() to the true name.

    std::string lookFor(std::string_view reference, const std::string& fromFile, Search search);
    const std::vector<std::string>& textureFolders(const std::string& fromFile);
    void addTextureFolders(const std::string& folder, const std::string& stem, int depth,
                           std::vector<std::string>& found);
    std::string follow(std::string folder, const std::vector<std::string>& steps, size_t first);
    const Listing& listing(const std::string& folder);

    FileTree tree_;
    Evidence evidence_;
    std::map<std::tuple<std::string, std::string, Search>, std::string> answers_;
    std::map<std::string, std::vector<std::string>> textureFolders_;
    std::unordered_map<std::string, Listing> listings_;
};

std::string absolutePath(const std::string& path);

/// What follows the last slash.
inline std::string fileNameOf(const std::string& path) {
    return path.substr(platform::fileNameStart(path));
}

inline std::string withoutGz(const std::string& path) {
    return lowerAscii(path).ends_with(".gz") ? path.substr(0, path.size() - 3) : path;
}

/// The file's name without its extension, or a .gz after that.
inline std::string stemOf(const std::string& path) {
    const std::string name = fileNameOf(withoutGz(path));
    return name.substr(0, name.rfind('.'));
}

/// In lower case, without the dot, and likewise from before any .gz.
inline std::string extensionOf(const std::string& path) {
    const std::string name = fileNameOf(withoutGz(path));
    return name.find('.') == std::string::npos ? "" : lowerAscii(name.substr(name.rfind('.') + 1));
}

}  // namespace sightline
