// For tests/measure and the layers after it.
#pragma once

#include "measure/wrong_pixels.h"

namespace sightline::test {

struct Playback {
    Counts counts;  ///< Summed over the frames.
    Counts lastFrame;
    size_t wrongPixels = 0;
    size_t crackPixels = 0;
};

/// Plays cameras through pipelines and compares each frame with that of `none`, which is drawn only once.
class Player {
public:
    Player(LoadedScene& loaded, const std::vector<Camera>& cameras, const ivec2& size, Faces faces = Faces::Auto)
        : loaded_(loaded) {
        Pipeline none(loaded, parsePipeline("none"));
        for (const Camera& camera : cameras) {
            views_.push_back(loaded.view(camera, size, faces));
            none.draw(views_.back(), target_, {Look::Plain});
            references_.push_back(readCoverage(none, views_.back(), target_));
        }
    }

    Playback play(const std::string& text) {
        Pipeline pipeline(loaded_, parsePipeline(text));
        pipeline.waitUntilReady();
        Playback result;
        for (size_t i = 0; i < views_.size(); ++i) {
            pipeline.draw(views_[i], target_, {Look::Plain});
            result.lastFrame = pipeline.frame().counts;
            result.counts.add(result.lastFrame);
            const PixelErrors errors =
                findWrongPixels(references_[i], readCoverage(pipeline, views_[i], target_), pipeline, views_[i]);
            result.wrongPixels += errors.wrong.size();
            result.crackPixels += errors.cracks.size();
        }
        return result;
    }

    /// The last frame that was drawn.
    Image picture() const { return target_.readImage(); }

private:
    LoadedScene& loaded_;
    gl::Target target_;
    std::vector<View> views_;
    std::vector<Coverage> references_;
};

}  // namespace sightline::test
