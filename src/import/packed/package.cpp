#include "import/packed/package.h"

#include <algorithm>

#include "import/file_limits.h"
#include "import/text.h"

namespace sightline {

void Package::add(std::string_view name, const Entry& entry) {
    checkLimit(entries_.size() + 1, kMaxListedFiles, "files");
    if (name.empty() || name.ends_with('/') || name.ends_with('\\')) return;
    const std::string text = decodeText(name);
    std::string path;
    for (size_t start = 0; start < text.size();) {
        const size_t end = std::min(text.find_first_of("/\\", start), text.size());
        const std::string_view step = std::string_view(text).substr(start, end - start);
        if (!step.empty() && step != "." && step != "..") path.append(path.empty() ? "" : "/").append(step);
        start = end + 1;
    }
    if (!path.empty()) entries_[path] = entry;
}

}  // namespace sightline
