#include "pipeline/still.h"

#include "render/texture_units.h"

namespace sightline {
namespace {

/// A mean of fewer passes has rougher edges than a filtered frame.
constexpr int kFirstShownPass = 4;

}  // namespace

void Still::start(const View& view, const Quality& quality, Effects& effects) {
    view_ = view;
    options_ = {.effects = &effects, .quality = quality.at(Quality::Level::Best)};
    gatheringPasses_ = effects.gathers(quality) ? kGatheringPasses : 0;
    done_ = 0;
}

void Still::step(Pipeline& pipeline, gl::Target& picture, const Witness& witness) {
    if (!view_ || completion() >= 1) return;
    const bool gathering = done_ < gatheringPasses_;
    const int index = gathering ? done_ : done_ - gatheringPasses_;
    options_.pass = gathering ? StillPass{StillPass::Job::Gather, index, gatheringPasses_}
                              : StillPass{StillPass::Job::Shade, index, kShadingPasses};
    ++done_;

    const bool shifts = options_.quality.has(Effect::Antialiasing);
    const View shifted = view_->shifted(shifts ? spreadOverSquare(index) - 0.5 : dvec2(0));
    pipeline.submit(shifted, pass_, options_);
    if (witness) witness(shifted, pass_);
    if (gathering) return;

    mean_.resize(shifted.size, gl::BorrowedDepth());
    blend(pass_, mean_, 1.0f / static_cast<float>(index + 1), false);
    // It fades in over the frame that was there.
    if (index + 1 >= kFirstShownPass) blend(mean_, picture, completion() < 1 ? 0.35f : 1, true);
}

void Still::blend(const gl::Target& from, const gl::Target& onto, float share, bool encoded) {
    bindTexture(kInputUnit, from.colourTexture());
    passes_.use("copy.frag", {{"ENCODED", encoded}});
    if (share < 1) glEnable(GL_BLEND);
    glBlendColor(0, 0, 0, share);
    glBlendFunc(GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA);
    passes_.run(onto);
    glDisable(GL_BLEND);
    bindTexture(kInputUnit, 0);
}

}  // namespace sightline
