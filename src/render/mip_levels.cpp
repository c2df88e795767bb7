#include "render/mip_levels.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>

#include "scene/colour.h"

namespace sightline {
namespace {

struct SrgbTables {
    static constexpr int kSteps = 8192;
    std::array<float, 256> decode{};
    std::array<uint8_t, kSteps + 1> encode{};

    SrgbTables() {
        for (int i = 0; i < 256; ++i) decode[i] = unpackSrgb(u8vec4(static_cast<uint8_t>(i))).r;
        for (int i = 0; i <= kSteps; ++i) encode[i] = packSrgb(vec4(static_cast<float>(i) / kSteps)).r;
    }
};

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

/// Its alpha, from 0 to 1, at evenly spread places. They are filtered, since that is what the test gets.
std::vector<float> alphaSamplesOf(const Image& image) {
    std::vector<float> samples(4096);
    for (size_t i = 0; i < samples.size(); ++i) {
        const dvec2 position = spreadOverSquare(i) * dvec2(image.width, image.height);
        const ivec2 first(position);
        const vec2 share = glm::fract(position);
        const auto along = [&](int y) {
            const u8vec4* row = &image.pixels[size_t{1} * (y % image.height) * image.width];
            return glm::mix<float>(row[first.x % image.width].a, row[(first.x + 1) % image.width].a, share.x);
        };
        samples[i] = glm::mix(along(first.y), along(first.y + 1), share.y) / 255;
    }
    return samples;
}

/// Where alpha is even, a level passes wholly or not at all. It then passes: seen from afar, a railing is a band.
void keepCoverage(Image& level, float cutoff, ptrdiff_t passing) {
    std::vector<float> samples = alphaSamplesOf(level);
    std::ranges::nth_element(samples, samples.begin() + passing - 1, std::greater());
    const float scale = (cutoff + 1.0f / 255) / std::max(samples[passing - 1], 1.0f / 255);
    if (scale <= 1) return;
    for (u8vec4& texel : level.pixels)
        texel.a = static_cast<uint8_t>(std::min(std::ceil(static_cast<float>(texel.a) * scale), 255.0f));
}

}  // namespace

std::vector<std::optional<float>> alphaCutoffsOf(const Scene& scene) {
    std::vector<std::optional<float>> cutoffs(scene.images.size());
    for (const Surface& surface : scene.surfaces) {
        if (surface.image != kNone && surface.alphaMode == AlphaMode::Mask)
            cutoffs[surface.image] = surface.alphaCutoff;
    }
    for (const Surface& surface : scene.surfaces) {
        if (surface.image != kNone && surface.alphaMode == AlphaMode::Blend) cutoffs[surface.image].reset();
    }
    return cutoffs;
}

std::vector<Image> mipLevelsOf(const Image& image, std::optional<float> alphaCutoff) {
    std::vector<Image> levels;
    for (const Image* last = &image; last->width > 1 || last->height > 1; last = &levels.back())
        levels.push_back(halve(*last));
    if (!alphaCutoff) return levels;

    const float cutoff = *alphaCutoff;
    const ptrdiff_t passing =
        std::ranges::count_if(alphaSamplesOf(image), [&](float alpha) { return alpha >= cutoff; });
    if (passing == 0) return levels;
    for (Image& level : levels) keepCoverage(level, cutoff, passing);
    return levels;
}

}  // namespace sightline
