#include "render/flush_pacer.h"

#include <algorithm>
#include <limits>

#include "base/worker_pool.h"
#include "gl/driver.h"

namespace sightline {
namespace {

/// A flush that had to be put off is tried again after this many.
constexpr size_t kRetryTriangles = 500;

}  // namespace

FlushPacer::FlushPacer()
    : indicesLeft_(gl::driver().software ? 3 * kFirstTriangles : std::numeric_limits<size_t>::max()) {}

void FlushPacer::count(size_t indices) {
    indicesLeft_ -= std::min(indices, indicesLeft_);
    if (indicesLeft_ > 0) return;
    // The driver's threads would take the core of a worker, and the caller would then sit waiting for that worker.
    if (!WorkerPool::anyCoreFree()) {
        indicesLeft_ = 3 * kRetryTriangles;
        return;
    }
    gl::startSoftwareDrawing();
    indicesLeft_ = 3 * kLaterTriangles;
}

}  // namespace sightline
