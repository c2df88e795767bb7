#pragma once

#include <tbb/parallel_for.h>

#include <utility>
#include <vector>

#include "spatial/world.h"

namespace sightline {

/// A table for each chunk of one world. Each knows the chunk that it was made from, and goes when that does.
template <typename Table>
class PerChunk {
public:
    /// Calls `make(chunk)`, on all cores, for the chunks that have no table yet. Levels of detail get theirs only for a
    /// hierarchy that uses them. It returns at once if no chunk has come or gone.
    template <typename Maker>
    void update(const Hierarchy& hierarchy, const Maker& make) {
        const World& world = hierarchy.world;
        const bool withLevels = hierarchy.top.options.withLevels;
        if (revisions_[withLevels ? 1 : 0] == world.chunkRevision()) return;
        tables_.resize(world.chunkSlots());
        serials_.resize(world.chunkSlots());
        tbb::parallel_for(0U, world.chunkSlots(), [&](uint32_t chunk) {
            if (serials_[chunk] == world.serialOf(chunk)) return;
            const bool wanted = world.serialOf(chunk) != 0 && (withLevels || !world.holdsLevels(chunk));
            tables_[chunk] = wanted ? make(world.chunk(chunk)) : Table();
            serials_[chunk] = wanted ? world.serialOf(chunk) : 0;
        });
        revisions_[withLevels ? 1 : 0] = world.chunkRevision();
    }

    Table& operator[](uint32_t chunk) { return tables_[chunk]; }
    const Table& operator[](uint32_t chunk) const { return tables_[chunk]; }
    const std::vector<Table>& all() const { return tables_; }

private:
    std::vector<Table> tables_;
    std::vector<uint64_t> serials_;
    std::array<uint64_t, 2> revisions_{};  ///< Of the chunks at the last update without levels, and with them.
};

}  // namespace sightline
