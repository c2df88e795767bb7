// Finds what limits a frame by experiment: change one load, and see how much of the time goes with it
// (Akenine-Möller, Haines and Hoffman, Real-Time Rendering, "Locating the Bottleneck").
#pragma once

#include <array>
#include <string_view>

#include "pipeline/pipeline.h"

namespace sightline {

enum class Limit : uint8_t { Fill, Geometry, Transfer, Cpu, Waiting };
inline constexpr std::array kLimits = {Limit::Fill, Limit::Geometry, Limit::Transfer, Limit::Cpu, Limit::Waiting};

std::string_view limitName(Limit limit);

/// What would make a frame with this limit faster.
std::string_view limitAdvice(Limit limit);

/// One frame, and its draws repeated without culling in three ways. All are in milliseconds.
struct BottleneckTrials {
    double frame = 0;
    double cpu = 0;  ///< The frame's culling, but for an occlusion stage that waits.
    bool waited = false;
    double full = 0;    ///< Drawn at the same size.
    double small = 0;   ///< Drawn into so few pixels that filling them is free.
    double upload = 0;  ///< Handed to the driver, and not drawn.
};

/// A frame's time, shared out among its limits.
struct Bottleneck {
    explicit Bottleneck(const BottleneckTrials& trials);

    double share(Limit limit) const;
    Limit largest() const;

    std::array<double, kLimits.size()> ms{};
};

/// Runs one trial at a time, so that a window stays responsive in between.
class BottleneckExperiment {
public:
    /// About the frame that the pipeline has just drawn. The pipeline must outlive the experiment.
    BottleneckExperiment(Pipeline& pipeline, const View& view, Look look);

    /// Takes the times of another frame of that pipeline and view. Call it at least once.
    void observe(const FrameTimes& times, const Counts& counts);

    /// Returns whether that was the last trial.
    bool step();

    const BottleneckTrials& trials() const { return trials_; }

private:
    double timeDraws(const View& view, gl::Target& target);
    double timeUpload();

    SceneRenderer& renderer_;
    View view_;
    View smallView_;
    Look look_;
    std::vector<Draw> draws_;
    gl::Target target_;
    gl::Target smallTarget_;
    DrawPacket packet_;
    BottleneckTrials trials_;
    int step_ = 0;
};

}  // namespace sightline
