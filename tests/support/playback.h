// For tests/measure and the layers after it.
#pragma once

#include <gtest/gtest.h>

#include "measure/wrong_pixels.h"
#include "support/ledger.h"

namespace sightline::test {

struct Playback {
    Counts counts;  ///< Summed over the frames.
    Counts lastFrame;
    size_t wrongPixels = 0;
    size_t crackPixels = 0;
};

/// What is wrong with the counts of the pipeline's last frame, which logged its removals; "" if nothing is.
inline std::string countingErrors(Pipeline& pipeline, const Frame& frame) {
    PerStage<bool> trimming;
    bool occluding = false;
    for (const TechniqueRow& row : table().techniques) {
        if (!pipeline.ran(row)) continue;
        const auto* filter = dynamic_cast<const Filter*>(pipeline.technique(row));
        trimming[row.stage] = trimming[row.stage] || (filter != nullptr && filter->trims());
        occluding = occluding || row.stage == Stage::Occlusion;
    }
    return Ledger(pipeline.hierarchy(), frame).errors(trimming, occluding);
}

/// Cracks are accidents of rounding. More than a few, or than one pixel in this many, are a fault of a technique.
inline size_t mostCracksIn(size_t pixels) {
    return 2 + pixels / 100'000;
}

/// Plays cameras through pipelines and compares each frame with that of `none`, which is drawn only once. It expects
/// the counts of every frame to be true, and cracks to be rare.
class Player {
public:
    Player(LoadedScene& loaded, const std::vector<Camera>& cameras, const ivec2& size, Faces faces = Faces::Auto,
           Look look = Look::Plain)
        : loaded_(loaded), look_(look) {
        Pipeline none(loaded, parsePipeline("none"));
        for (const Camera& camera : cameras) {
            views_.push_back(loaded.view(camera, size, faces));
            drawAndWait(none, views_.back(), target_, {look_});
            references_.push_back(captureFrame(none, views_.back(), target_, look_));
        }
    }

    Playback play(const std::string& text) {
        Pipeline pipeline(loaded_, parsePipeline(text));
        pipeline.waitUntilReady();
        Playback result;
        size_t pixels = 0;
        for (size_t i = 0; i < views_.size(); ++i) {
            drawAndWait(pipeline, views_[i], target_, {.look = look_, .logRemovals = true});
            result.lastFrame = pipeline.frame().counts;
            result.counts.add(result.lastFrame);
            if (pipeline.spec().inStage(Stage::Lod) == nullptr) {
                EXPECT_EQ(countingErrors(pipeline, pipeline.frame()), "") << text << ", frame " << i;
            }
            const PixelErrors errors =
                findWrongPixels(references_[i], captureFrame(pipeline, views_[i], target_, look_), pipeline, views_[i]);
            result.wrongPixels += errors.wrong.size();
            result.crackPixels += errors.cracks.size();
            pixels += references_[i].depth.size();
        }
        EXPECT_LE(result.crackPixels, mostCracksIn(pixels)) << text;
        return result;
    }

    /// The last frame that was drawn.
    Image picture() const { return target_.readImage(); }

private:
    LoadedScene& loaded_;
    Look look_;
    gl::Target target_;
    std::vector<View> views_;
    std::vector<FrameCapture> references_;
};

}  // namespace sightline::test
