#pragma once

#include <cstddef>

namespace sightline {

/// A software driver transforms vertices on the calling thread, and fills on its own threads only after a flush. This
/// flushes it at a pace that keeps both at work. Other drivers are left alone.
class FlushPacer {
public:
    /// Each flush costs the driver a pass over its tiles, but until a frame's first its threads have nothing to do.
    static constexpr size_t kFirstTriangles = 2'500;
    static constexpr size_t kLaterTriangles = 10'000;

    /// Starts a frame.
    FlushPacer();

    /// How many indices may be issued before count() should hear of them.
    size_t indicesLeft() const { return indicesLeft_; }

    /// Counts indices that have been issued, and flushes if that is due.
    void count(size_t indices);

private:
    size_t indicesLeft_;
};

}  // namespace sightline
