#include "measure/oracle.h"

#include <limits>

#include "base/stopwatch.h"

namespace sightline {
namespace {

/// A method's first frame may include compiling shaders, and any frame may be disturbed.
constexpr int kOracleTrials = 2;

}  // namespace

const OracleMethod& fastestMethod(const std::function<double(const OracleMethod&)>& millisecondsOf) {
    const OracleMethod* fastest = kOracleMethods.data();
    double least = std::numeric_limits<double>::infinity();
    for (int trial = 0; trial < kOracleTrials; ++trial) {
        for (const OracleMethod& method : kOracleMethods) {
            const double milliseconds = millisecondsOf(method);
            if (milliseconds >= least) continue;
            least = milliseconds;
            fastest = &method;
        }
    }
    return *fastest;
}

void Oracle::chooseMethod(const View& view, OracleFrame& frame, gl::Target& target, Look look) {
    frame.method = &fastestMethod([&](const OracleMethod& method) {
        frame.method = &method;
        return draw(view, frame, target, {look}).frameMs;
    });
}

FrameTimes Oracle::draw(const View& view, const OracleFrame& frame, gl::Target& target, const FrameOptions& options) {
    frame_ = frame.visible;
    method_ = frame.method;
    target.resize(view.size);
    load(view);
    gl::waitForGpu();

    FrameTimes times;
    const Stopwatch whole;
    beginFrame(renderer_, view, target, options, sunTechniques_);
    frame_.counts.draws = drawSolid();
    if (options.withEffects()) options.effects->light();
    frame_.counts.draws += renderer_.finish(blended_, frame_.sky);
    const EffectsCost effects = options.withEffects() ? options.effects->end() : EffectsCost();
    times.submitMs = whole.milliseconds();
    gl::waitForGpu();
    times.frameMs = whole.milliseconds();
    times.effectsMs = effects.milliseconds();
    shadowCounts_ = effects.shadows;
    return times;
}

void Oracle::load(const View& view) {
    const std::span<const Draw> draws = frame_.draws;
    if (layers_.size() < method_->layers) layers_.resize(method_->layers);
    for (size_t i = 0; i < method_->layers; ++i) {
        const size_t first = draws.size() * i / method_->layers;
        const std::span<const Draw> layer = draws.subspan(first, draws.size() * (i + 1) / method_->layers - first);
        if (method_->merged) {
            layers_[i].merged.load(renderer_.world(), view, layer);
        } else {
            layers_[i].packet.load(renderer_.chunks(), view, {layer}, Selection::Solid);
        }
    }
    blended_.load(renderer_.chunks(), view, {draws}, Selection::Blended);
}

size_t Oracle::issueLayers(const Shading& shading) {
    size_t commands = 0;
    for (const Layer& layer : std::span(layers_).first(method_->layers)) {
        commands += method_->merged ? renderer_.issue(layer.merged, shading) : renderer_.issue(layer.packet, shading);
    }
    return commands;
}

size_t Oracle::drawSolid() {
    if (!method_->prepass) return issueLayers({});
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    size_t commands = issueLayers({"constant.frag"});
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDepthFunc(GL_EQUAL);
    commands += issueLayers({});
    glDepthFunc(GL_GREATER);
    return commands;
}

}  // namespace sightline
