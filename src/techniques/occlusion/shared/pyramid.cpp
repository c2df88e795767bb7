#include "techniques/occlusion/shared/pyramid.h"

#include <bit>

namespace sightline {

void Pyramid::resize(const ivec2& screen) {
    levels_.clear();
    uint32_t total = 0;
    for (int shift = kFinestShift; levels_.empty() || levels_.back().size != ivec2(1); ++shift) {
        const ivec2 size = ((screen - 1) >> shift) + 1;
        levels_.push_back({size, total});
        total += size.x * size.y;
    }
    texels_.resize(total);
}

bool Pyramid::reaches(const PixelRect& pixels, float threshold, int finest) const {
    if (pixels.empty()) return true;
    // Start where the rectangle touches at most two texels each way.
    const ivec2 span = pixels.max - pixels.min;
    const auto bits = static_cast<int>(std::bit_width(static_cast<uint32_t>(std::max(span.x, span.y))));
    const int level = std::min(std::max(bits - kFinestShift, finest), static_cast<int>(levels_.size()) - 1);
    const int shift = level + kFinestShift;
    return texelsReach(level, {pixels.min >> shift, pixels.max >> shift}, pixels, threshold, finest);
}

bool Pyramid::texelsReach(int level, const PixelRect& texels, const PixelRect& pixels, float threshold,
                          int finest) const {
    const Level& here = levels_[level];
    const int shift = level + kFinestShift;
    for (int y = texels.min.y; y <= texels.max.y; ++y) {
        for (int x = texels.min.x; x <= texels.max.x; ++x) {
            if (texels_[here.first + y * here.size.x + x] >= threshold) continue;
            if (level <= finest) return false;

            // What pulls this texel down may lie beside the rectangle; only a finer level can tell.
            const PixelRect whole{ivec2(x, y) << shift, (ivec2(x + 1, y + 1) << shift) - 1};
            const PixelRect part = whole.intersection(pixels);
            if (part.min == whole.min && part.max == whole.max) return false;
            const PixelRect finer{part.min >> (shift - 1), part.max >> (shift - 1)};
            if (!texelsReach(level - 1, finer, part, threshold, finest)) return false;
        }
    }
    return true;
}

Image Pyramid::picture(const std::string& name, int level, float black, float white) const {
    const Level& shown = levels_[std::min(static_cast<size_t>(level), levels_.size() - 1)];
    Image image{name, shown.size.x, shown.size.y};
    for (int y = shown.size.y - 1; y >= 0; --y) {
        for (int x = 0; x < shown.size.x; ++x) {
            const float grey = (texels_[shown.first + y * shown.size.x + x] - black) / (white - black);
            image.pixels.emplace_back(vec3(255 * std::clamp(grey, 0.0f, 1.0f)), 255);
        }
    }
    return image;
}

Image Pyramid::depthPicture(const std::string& name, int level) const {
    constexpr float kOctavesShown = 15;  // From the near plane to 30,000 times as far.
    Pyramid octaves = *this;
    for (float& texel : octaves.texels_) texel = texel > 0 ? std::log2(texel) : -kOctavesShown;
    return octaves.picture(name, level, -kOctavesShown, 0);
}

}  // namespace sightline
