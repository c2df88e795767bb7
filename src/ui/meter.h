// Frame times for reading: a history for the graph, and figures that change slowly enough to be read.
#pragma once

#include <array>

#include "pipeline/pipeline.h"

namespace sightline::ui {

/// The latest frame times, oldest first.
class History {
public:
    static constexpr size_t kCapacity = 120;

    struct Sample {
        float ms = 0;
        bool marked = false;  ///< A switch changed just before this frame.
    };

    void add(const Sample& sample) { samples_[count_++ % kCapacity] = sample; }
    size_t size() const { return std::min(count_, kCapacity); }
    const Sample& operator[](size_t i) const { return samples_[(count_ - size() + i) % kCapacity]; }

private:
    std::array<Sample, kCapacity> samples_{};
    size_t count_ = 0;
};

class Meter {
public:
    /// `seconds` is the time since the last frame, of any kind.
    void add(const FrameTimes& times, const Counts& counts, double seconds);

    /// A switch changed: the next frame is marked, and shown at once with no older one in its mean.
    void mark();

    /// Whether a frame has come since the last mark.
    bool steady() const { return !fresh_; }

    /// A copy whose history begins at the last mark.
    Meter sinceMark() const;

    const History& history() const { return history_; }

    // The times are means over a moment; the counts are those of its last frame.
    const FrameTimes& times() const { return shownTimes_; }
    const Counts& counts() const { return shownCounts_; }

private:
    History history_;
    FrameTimes shownTimes_;
    Counts shownCounts_;
    FrameTimes sum_;
    PerStage<double> stageSum_;
    int frames_ = 0;
    double seconds_ = 0;
    bool fresh_ = true;
};

}  // namespace sightline::ui
