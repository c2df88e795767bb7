// A likeness of the whole scene, coloured by what culled it, that fits a budget of triangles. Starting from the
// root, the node that is largest on the screen is opened for as long as the budget lasts. A cluster that is reached is
// drawn as it is; any other node is drawn as its box.
#pragma once

#include <limits>
#include <vector>

#include "culling/space.h"
#include "views/debug/cull_results.h"

namespace sightline {

struct StandInRequest {
    uint32_t triangles = 0;
    bool withDrawn = false;  ///< Otherwise what the frame drew is left out, and no box holds any of it.
    PerStage<bool> leftOut;
    float ceiling = std::numeric_limits<float>::infinity();  ///< A height in the world; all above it is cut off.
};

class StandIns {
public:
    void choose(const CullResults& results, const View& view, const StandInRequest& request);

    std::span<const Draw> draws() const { return draws_; }
    std::span<const uint32_t> tags() const { return tags_; }  ///< For drawTinted().
    std::span<const Stroke> boxes() const { return boxes_; }  ///< Lit triangles, of the faces that look at the view.
    size_t boxCount() const;

private:
    struct Candidate {
        float urgency;
        uint32_t instance;
        uint32_t node;
        CullResult result;

        bool operator<(const Candidate& other) const { return urgency < other.urgency; }
    };

    void offer(uint32_t instance, uint32_t index, const CullResult& parent);
    void addCluster(const Candidate& candidate);
    void addDraw(const Draw& draw, std::optional<Stage> culledBy);
    void addBox(const Candidate& candidate);
    const Node& nodeOf(uint32_t instance, uint32_t index) const;

    const CullResults* results_ = nullptr;
    const View* view_ = nullptr;
    StandInRequest request_;
    std::array<vec4, kFrustumPlanes> planes_{};
    int upAxis_ = 1;
    vec3 toSun_{0};
    uint64_t spent_ = 0;

    std::vector<Candidate> heap_;
    std::vector<Draw> draws_;
    std::vector<uint32_t> tags_;
    std::vector<Stroke> boxes_;
};

/// Whether a box in the world reaches inside all of Space::frustumPlanes().
bool reachesInside(const std::array<vec4, kFrustumPlanes>& planes, const Aabb& box);

}  // namespace sightline
