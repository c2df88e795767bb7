// Solid draws copied into one vertex buffer, so that each state takes one command however many instances it has.
// Copying costs more than it saves in a frame of a pipeline; it is for the oracle, whose buffers are ready beforehand.
#pragma once

#include "render/draw_packet.h"

namespace sightline {

class MergedDraws {
public:
    /// A run of the index buffer that is drawn in one state.
    struct Batch {
        DrawBatch state;
        size_t firstIndex = 0;
        size_t indexCount = 0;
    };

    /// Takes the solid ones of `draws`, none of which may be changing its level of detail. States come in the order in
    /// which they are first met, and the draws of each keep theirs.
    void load(const World& world, const View& view, std::span<const Draw> draws);

    const std::vector<Batch>& batches() const { return batches_; }
    GLuint vertexArray() const { return vertexArray_; }

private:
    std::vector<Batch> batches_;
    gl::Buffer vertices_;
    gl::Buffer indices_;
    gl::VertexArray vertexArray_;
};

}  // namespace sightline
