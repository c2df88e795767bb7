// Motion coherency (Assarsson and Möller 2000): what a plane rejected stays rejected while the camera moves away.
//
// A rejected node lies wholly outside the plane as it was then. It is still unseen if today's frustum lies wholly
// inside that old plane. After a translation d that is so if n.d >= 0, and after a turn if the turn is away from the
// plane; asking it this way covers both, and any number of frames between.
#pragma once

#include <array>
#include <vector>

#include "culling/space.h"
#include "geometry/plane.h"
#include "spatial/per_chunk.h"

namespace sightline {

class MotionMemory {
public:
    /// Forgets all rejections if anything in the world has changed.
    void update(const Hierarchy& hierarchy);

    void begin(const View& view);

    // Several threads may call these two at once.
    bool stillOutside(const Space& space, uint32_t node) const;
    void noteOutside(const Space& space, uint32_t node, int plane) const;

private:
    /// A rejection older than this many frames is tested again.
    static constexpr uint32_t kFrames = 64;

    struct PastFrame {
        std::array<Plane, kFrustumPlanes> planes;
        uint8_t stillBounding = 0;  ///< A bit for each plane that has all of today's frustum inside it.
    };

    /// Instances share their chunk's nodes, so a record names whose rejection it is. It is read and written whole.
    struct alignas(8) Record {
        uint32_t instance = 0;
        uint32_t frameAndPlane = 0;  ///< 8 * frame + plane. Frame 0 never was.
    };

    Record& recordOf(const Space& space, uint32_t node) const {
        return space.inWorld() ? top_[node] : chunks_[space.chunkIndex][node];
    }

    uint64_t revision_ = 0;
    uint32_t frame_ = 0;
    uint32_t firstValidFrame_ = 1;
    std::array<PastFrame, kFrames> past_{};
    mutable std::vector<Record> top_;
    mutable PerChunk<std::vector<Record>> chunks_;
};

}  // namespace sightline
