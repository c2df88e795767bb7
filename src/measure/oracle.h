// The limit for any culling: the least time in which the exact visible set can be drawn, with none counted for finding
// it. Which way of drawing is fastest depends on the view and on the driver, so all are tried.
#pragma once

#include <array>
#include <functional>

#include "pipeline/pipeline.h"
#include "render/merged_draws.h"

namespace sightline {

struct OracleMethod {
    std::string_view name;  ///< As reports show it.
    bool merged = false;    ///< One command for each state, and not for each instance in each state.
    size_t layers = 1;     ///< Sorting by state spoils the order; it is kept among this many layers from front to back.
    bool prepass = false;  ///< Depth first, so that each pixel is shaded once.
};

inline constexpr std::array<OracleMethod, 5> kOracleMethods = {{{"by_state"},
                                                                {"front_to_back", false, 8},
                                                                {"merged", true},
                                                                {"merged_front_to_back", true, 8},
                                                                {"merged_prepass", true, 1, true}}};

/// The method with the least of the times that `millisecondsOf` gives, which is asked more than once about each.
const OracleMethod& fastestMethod(const std::function<double(const OracleMethod&)>& millisecondsOf);

/// What the oracle draws in one view, and how.
struct OracleFrame {
    Frame visible;  ///< From VisibleSetFinder.
    const OracleMethod* method = kOracleMethods.data();
};

class Oracle {
public:
    explicit Oracle(SceneRenderer& renderer) : renderer_(renderer) {}

    /// Tries each method on the frame and gives it the fastest. The times of the trials are not kept: the least of
    /// several noisy times is too low, so the winner has to be timed anew.
    void chooseMethod(const View& view, OracleFrame& frame, gl::Target& target, Look look);

    /// The buffers and commands are ready before the clock starts, which then runs as in drawAndWait(): from the
    /// clear until the picture is complete.
    FrameTimes draw(const View& view, const OracleFrame& frame, gl::Target& target, const FrameOptions& options);

    // These are about the last frame.
    const Frame& frame() const { return frame_; }
    const OracleMethod& method() const { return *method_; }
    const ShadowCounts& shadowCounts() const { return shadowCounts_; }

private:
    /// The method says which of the two is used.
    struct Layer {
        DrawPacket packet;
        MergedDraws merged;
    };

    void load(const View& view);
    size_t issueLayers(const Shading& shading);
    size_t drawSolid();

    SceneRenderer& renderer_;
    std::vector<const TechniqueRow*> sunTechniques_ = sunTechniquesOf(parsePipeline("oracle"));
    Frame frame_;
    ShadowCounts shadowCounts_;
    const OracleMethod* method_ = kOracleMethods.data();
    std::vector<Layer> layers_;
    DrawPacket blended_;
};

}  // namespace sightline
