// The plain ways to use occlusion queries. One at a time, every answer is as good as can be, but the CPU and the GPU
// wait for each other. Many at a time, there are fewer waits, but the members of a batch cannot hide one another.
#include "techniques/occlusion/queries/batched.h"

#include "gl/driver_threads.h"

namespace sightline {

void BatchedQueries::run(Traversal& traversal, DrawQueue& output) {
    const gl::CallerScope feeding(gl::CallerRole::Feeding);
    queue_.start(traversal);
    while (!queue_.empty()) {
        batch_.clear();
        while (!queue_.empty() && batch_.members().size() < batchSize_) {
            const Visit visit = queue_.pop();
            const PixelRect pixels = traversal.project(visit).samples(traversal.view().size);
            if (pixels.empty()) continue;
            if (batch_.add(traversal, visit, pixels)) {
                traversal.logStep(visit, CullStep::Outcome::Asked, kQueryAsked);
            } else {
                open(traversal, visit, kNotWorthAQuery);
            }
        }
        batch_.ask(traversal, output);
        for (const Visit& visit : batch_.waitForAnswers(traversal)) open(traversal, visit, kQueryPassed);
    }
}

void BatchedQueries::open(Traversal& traversal, const Visit& visit, const char* reason) {
    traversal.explainNext(reason);
    if (batch_.policy().isLeaf(traversal, visit)) {
        traversal.emit(visit);
    } else {
        queue_.pushChildren(traversal, visit);
    }
}

}  // namespace sightline
