// The exact visible set: the triangles that own at least one pixel, found with an item buffer (Weghorst 1984).
#pragma once

#include <vector>

#include "pipeline/pipeline.h"

namespace sightline {

class VisibleSetFinder {
public:
    explicit VisibleSetFinder(LoadedScene& loaded);

    /// The solid triangles that win a sample, and the blended ones with a fragment that passes the depth test. The
    /// draws of an instance are adjacent, and instances and their clusters come front to back. The frame's sky is
    /// where no solid triangle wins.
    Frame find(const View& view, const FrameOptions& options = {});

private:
    /// A draw that the frustum left, and what has been seen of it.
    struct Candidate {
        Draw draw;
        TriangleMask seen;
        float farthestDepth = 1;
    };

    void collectCandidates(const View& view, Frame& frame);
    bool markOwners(const View& view, bool blended);
    void emitFrontToBack(Frame& frame);

    LoadedScene& loaded_;
    Culler culler_;
    gl::Target owners_{GL_RG32UI};
    std::vector<Candidate> candidates_;
    std::vector<float> depths_;  ///< Of the solid triangles.
};

}  // namespace sightline
