// The feature table of a b3dm, i3dm or pnts tile: JSON that names arrays in a block of bytes.
#pragma once

#include <string_view>
#include <vector>

#include "import/draft.h"
#include "import/json.h"

namespace sightline::tiles {

/// Members throw BadModel.
class FeatureTable {
public:
    FeatureTable(std::string_view json, std::string_view binary);

    /// What all positions of the tile count from.
    dvec3 centre() const { return vectorOf("RTC_CENTER"); }

    /// Of an i3dm tile: from its model, with Z up, to each place in the tile.
    std::vector<dmat4> instances(Tally& tally) const;

    /// Of a pnts tile: its points around the returned offset, with material 0.
    dvec3 points(ModelMesh& mesh, Tally& tally) const;

private:
    Json operator[](const char* name) const { return tree_.root()[name]; }

    template <typename T>
    T valueOf(const char* name, uint64_t index) const;
    uint64_t countOf(const char* name) const;
    dvec3 vectorOf(const char* name) const;
    dvec3 positionOf(uint64_t index) const;
    dmat3 axesOf(uint64_t index, const dvec3& position) const;
    vec4 colourOf(uint64_t index) const;

    JsonTree tree_;
    std::string_view binary_;
};

}  // namespace sightline::tiles
