#pragma once

#include <algorithm>

#include <utility>
#include "culling/technique.h"
#include "spatial/per_chunk.h"

namespace sightline {

/// Above this, a node's normals point every way, and its faces are not worth going through again.
inline constexpr uint32_t kMostFacingTriangles = 4096;

/// What the back-face methods share: they sit out a frame in which no face is one-sided.
class BackfaceFilter : public Filter {
public:
    explicit BackfaceFilter(const Hierarchy& hierarchy) : hierarchy_(hierarchy) {}

    bool begin(const View& view) override {
        view_ = &view;
        return view.faces == Faces::One || (view.faces == Faces::Auto && anyOneSided_);
    }

    std::string status() const override {
        return anyOneSided_ ? "" : "Every face of this scene is two-sided, unless GL back-face culling is forced on.";
    }

protected:
    /// Keeps a table for each chunk, made by `make(chunk)`.
    template <typename Table, typename Maker>
    void updateTables(PerChunk<Table>& tables, const Maker& make) {
        const World& world = hierarchy_.world;
        if (std::exchange(chunkRevision_, world.chunkRevision()) == world.chunkRevision()) return;
        tables.update(hierarchy_, make);
        const auto oneSided = [&](const Cluster& cluster) { return !surfaceOf(cluster).twoSided; };
        anyOneSided_ = false;
        for (uint32_t chunk = 0; chunk < world.chunkSlots() && !anyOneSided_; ++chunk) {
            anyOneSided_ = world.serialOf(chunk) != 0 && std::ranges::any_of(world.chunk(chunk).clusters, oneSided);
        }
    }

    const Hierarchy& hierarchy() const { return hierarchy_; }
    const Surface& surfaceOf(const Cluster& cluster) const { return hierarchy_.scene.surfaces[cluster.surface]; }
    bool begun() const { return view_ != nullptr; }
    const View& view() const { return *view_; }
    bool allOneSided() const { return view_->faces == Faces::One; }

private:
    Hierarchy hierarchy_;
    uint64_t chunkRevision_ = 0;
    bool anyOneSided_ = false;
    const View* view_ = nullptr;
};

}  // namespace sightline
