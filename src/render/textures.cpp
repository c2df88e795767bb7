#include "render/textures.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>

#include "gl/driver.h"
#include "scene/colour.h"

namespace sightline {
namespace {

constexpr std::array<GLint, 3> kWrapModes = {GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};

struct SrgbTables {
    static constexpr int kSteps = 8192;
    std::array<float, 256> decode{};
    std::array<uint8_t, kSteps + 1> encode{};

    SrgbTables() {
        for (int i = 0; i < 256; ++i) decode[i] = unpackSrgb(u8vec4(static_cast<uint8_t>(i))).r;
        for (int i = 0; i <= kSteps; ++i) encode[i] = packSrgb(vec4(static_cast<float>(i) / kSteps)).r;
    }
};

void upload(const Image& full) {
    // The texels stay encoded; shaders/gain.glsl says why that is right, and it halves the cost of sampling on a CPU.
    const Image* image = &full;
    Image smaller;
    for (GLint level = 0;; image = &smaller) {
        if (std::max(image->width, image->height) <= gl::driver().maxTextureSize) {
            glTexImage2D(GL_TEXTURE_2D, level++, GL_RGBA8, image->width, image->height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                         image->pixels.data());
        }
        if (image->width <= 1 && image->height <= 1) return;
        smaller = halve(*image);
    }
}

}  // namespace

Image halve(const Image& image) {
    static const SrgbTables kTables;
    Image half{image.name, std::max(1, image.width / 2), std::max(1, image.height / 2)};
    half.pixels.resize(size_t{1} * half.width * half.height);
    tbb::parallel_for(0, half.height, [&](int y) {
        for (int x = 0; x < half.width; ++x) {
            vec4 sum(0);
            int alpha = 2;
            for (int i = 0; i < 4; ++i) {
                const size_t row = std::min(2 * y + i / 2, image.height - 1);
                const u8vec4& texel = image.pixels[row * image.width + std::min(2 * x + i % 2, image.width - 1)];
                sum += vec4(kTables.decode[texel.r], kTables.decode[texel.g], kTables.decode[texel.b], 1) *
                       (static_cast<float>(texel.a) + 1);
                alpha += texel.a;
            }
            const ivec3 step(vec3(sum) / sum.a * float{SrgbTables::kSteps} + 0.5f);
            half.pixels[size_t{1} * y * half.width + x] = {kTables.encode[step.r], kTables.encode[step.g],
                                                           kTables.encode[step.b], alpha / 4};
        }
    });
    return half;
}

SceneTextures::SceneTextures(const Scene& scene) : textures_(scene.images.size()), samplers_(18) {
    for (size_t i = 0; i < textures_.size(); ++i) {
        glBindTexture(GL_TEXTURE_2D, textures_[i]);
        upload(scene.images[i]);
    }
    glBindTexture(GL_TEXTURE_2D, 0);

    for (size_t i = 0; i < samplers_.size(); ++i) {
        glSamplerParameteri(samplers_[i], GL_TEXTURE_WRAP_S, kWrapModes[i % 3]);
        glSamplerParameteri(samplers_[i], GL_TEXTURE_WRAP_T, kWrapModes[i / 3 % 3]);
        glSamplerParameteri(samplers_[i], GL_TEXTURE_MAG_FILTER, i < 9 ? GL_LINEAR : GL_NEAREST);
        glSamplerParameteri(samplers_[i], GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        // Nearly free on a GPU; on a CPU it costs several times the rest of the frame.
        if (!gl::driver().software && gl::driver().maxAnisotropy > 1) {
            glSamplerParameterf(samplers_[i], GL_TEXTURE_MAX_ANISOTROPY_EXT,
                                std::min(8.0f, gl::driver().maxAnisotropy));
        }
    }
}

void SceneTextures::bind(const Surface& surface) const {
    glBindTexture(GL_TEXTURE_2D, textures_[surface.image]);
    glBindSampler(
        0,
        samplers_[static_cast<int>(surface.wrapU) + 3 * static_cast<int>(surface.wrapV) + (surface.nearest ? 9 : 0)]);
}

void SceneTextures::unbind() {
    glBindTexture(GL_TEXTURE_2D, 0);
    glBindSampler(0, 0);
}

}  // namespace sightline
