// The promise of an exact pipeline, checked pixel by pixel.
#pragma once

#include <vector>

#include "pipeline/pipeline.h"

namespace sightline {

/// What decides whether two pictures are the same. Bottom row first.
struct Coverage {
    std::vector<float> depth;
    std::vector<float> blended;  ///< How many blended fragments reach each pixel; empty if none does.
};

/// Reads the target that the pipeline has just drawn this view into.
Coverage readCoverage(Pipeline& pipeline, const View& view, const gl::Target& target);
Coverage readCoverage(SceneRenderer& renderer, std::span<const Draw> draws, const View& view, const gl::Target& target);

/// The pixels whose depth differs from the reference's, or that lack a blended fragment; from the bottom left.
std::vector<ivec2> differingPixels(const Coverage& reference, const Coverage& picture, const ivec2& size);

struct PixelErrors {
    std::vector<ivec2> wrong;  ///< From the bottom left.
    std::vector<ivec2> cracks;
};

/// A pixel is wrong if its depth differs from the reference's, or if it lacks a blended fragment. If a technique that
/// seals cracks ran, the pixel is a crack instead where a nearer opaque triangle that the pipeline drew passes within
/// the driver's sub-pixel step of its centre.
PixelErrors findWrongPixels(const Coverage& reference, const Coverage& picture, Pipeline& pipeline, const View& view);

}  // namespace sightline
