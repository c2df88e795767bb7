#include "culling/parallel_emitter.h"

#include <algorithm>

namespace sightline {
namespace {

// Each part is sorted by state and submitted by itself.
constexpr size_t kLeastPartClusters = 128;
constexpr size_t kMostParts = 8;

/// The steps of a log must follow each other.
bool goesByParts(Traversal& traversal) {
    return traversal.trims() && traversal.frame().steps == nullptr;
}

}  // namespace

void ParallelEmitter::emit(Traversal& traversal, std::span<const Visit> nodes, const char* reason, DrawQueue& output) {
    if (goesByParts(traversal)) return trimAndDraw(traversal, nodes, output);
    for (const Visit& node : nodes) {
        traversal.explainNext(reason);
        traversal.emit(node);
    }
    output.flush();
}

void ParallelEmitter::emitEverything(Traversal& traversal, DrawQueue& output) {
    if (!goesByParts(traversal)) {
        traversal.emitEverything();
        return output.flush();
    }
    root_.clear();
    traversal.root(root_);
    trimAndDraw(traversal, root_, output);
}

void ParallelEmitter::trimAndDraw(Traversal& traversal, std::span<const Visit> nodes, DrawQueue& output) {
    Frame& frame = traversal.frame();
    clusters_.clear();
    for (const Visit& node : nodes) traversal.listClusters(node, clusters_);
    const size_t count = std::clamp(clusters_.size() / kLeastPartClusters, size_t{1}, kMostParts);
    parts_.resize(kMostParts);
    const auto reset = [&](size_t index) {
        parts_[index].frame.clear();
        parts_[index].frame.logRemovals = frame.logRemovals;
        parts_[index].done = false;
    };
    const auto trim = [&](size_t index) {
        Frame& part = parts_[index].frame;
        for (size_t i = clusters_.size() * index / count; i < clusters_.size() * (index + 1) / count; ++i) {
            if (const Draw draw = traversal.drawOf(clusters_[i], part); draw.triangles.any())
                part.draws.push_back(draw);
        }
    };
    // In the list's order, whichever was done first: that is front to back, and the same in every run.
    size_t next = 0;
    const auto draw = [&](size_t index) {
        for (parts_[index].done = true; next < count && parts_[next].done; ++next) {
            const Frame& part = parts_[next].frame;
            frame.counts.add(part.counts);
            frame.removals.insert(frame.removals.end(), part.removals.begin(), part.removals.end());
            frame.draws.insert(frame.draws.end(), part.draws.begin(), part.draws.end());
            output.flush();
        }
    };
    workers_.run(count, reset, trim, draw);
}

}  // namespace sightline
