#pragma once

#include <span>
#include <vector>

#include "base/worker_pool.h"
#include "culling/draw_queue.h"
#include "culling/traversal.h"

namespace sightline {

/// Emits whole nodes, and draws them. A software driver transforms vertices on the calling thread, which then has no
/// time to take single triangles out of the clusters as well. So the workers trim a long list part by part, while the
/// caller draws the parts that are done.
class ParallelEmitter {
public:
    explicit ParallelEmitter(WorkerPool& workers) : workers_(workers) {}

    /// Adds to the frame what Traversal::emit() would for each node. `reason` is for a log of steps.
    void emit(Traversal& traversal, std::span<const Visit> nodes, const char* reason, DrawQueue& output);

    /// Likewise for Traversal::emitEverything().
    void emitEverything(Traversal& traversal, DrawQueue& output);

private:
    struct alignas(64) Part {
        Frame frame;
        bool done = false;
    };

    void trimAndDraw(Traversal& traversal, std::span<const Visit> nodes, DrawQueue& output);

    WorkerPool& workers_;
    std::vector<Visit> root_;
    std::vector<Visit> clusters_;
    std::vector<Part> parts_;
};

}  // namespace sightline
