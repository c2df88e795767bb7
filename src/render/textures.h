#pragma once

#include <vector>

#include "gl/objects.h"
#include "scene/scene.h"

namespace sightline {

/// The next smaller mip level. Colours are averaged in linear light and by their alpha.
Image halve(const Image& image);

/// The scene's images on the GPU, with mip levels, and a sampler for each surface.
class SceneTextures {
public:
    explicit SceneTextures(const Scene& scene);

    /// Binds a textured surface's image to unit 0.
    void bind(const Surface& surface) const;

    /// Leaves unit 0 to textures that bring their own sampling state.
    static void unbind();

private:
    std::vector<gl::Texture> textures_;
    std::vector<gl::Sampler> samplers_;  ///< One for each pair of wrap modes and each filter.
};

}  // namespace sightline
