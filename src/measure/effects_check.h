// The promise at the qualities good and best, where one pixel's surface colours its neighbours too. Every pass must
// have the reference's depths and blended fragments, but for cracks. The finished picture must have the reference's
// colours, but for where the effects carry a crack or a tie in depth.
#pragma once

#include <vector>

#include "measure/runner.h"

namespace sightline {

class EffectsCheck {
public:
    explicit EffectsCheck(LoadedScene& loaded) : loaded_(loaded) {}

    // Each takes a runner that has just drawn `view` into the target, and leaves the finished picture there.
    void takeReference(Runner& none, const View& view, gl::Target& target);
    PixelErrors check(Runner& runner, const View& view, gl::Target& target);

    const Image& reference() const { return finished_; }

private:
    struct Pass {
        View view;
        FrameCapture capture;
    };

    void excuseTies(std::vector<ivec2>& pixels) const;

    LoadedScene& loaded_;
    std::vector<Pass> passes_;
    Image finished_;
};

}  // namespace sightline
