// Implicit tiling: a few levels of a quadtree or an octree, with a bit for each tile that is there.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "import/json.h"
#include "import/sources.h"

namespace sightline::tiles {

/// Members throw BadModel or FileError.
class Subtree {
public:
    /// From a binary or a JSON file.
    Subtree(std::string file, Sources& sources);

    // Tiles are counted level by level, and within a level in Morton order.
    bool hasTile(uint64_t tile) { return isSet(tree_.root()["tileAvailability"], tile); }
    bool hasContent(uint64_t tile, size_t content);

    /// `morton` counts the level below the last.
    bool hasChild(uint64_t morton) { return isSet(tree_.root()["childSubtreeAvailability"], morton); }

private:
    bool isSet(const Json& availability, uint64_t index);
    std::string_view buffer(uint64_t index);

    std::string file_;
    Sources& sources_;
    JsonTree tree_;
    std::string binary_;
    std::map<uint64_t, std::string> external_;
};

}  // namespace sightline::tiles
