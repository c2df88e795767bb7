// A picture at ever coarser levels, for asking whether a whole rectangle reaches some value. With minima of depth it
// is Greene's Z-pyramid; with means of coverage, Zhang's occlusion maps.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "culling/space.h"

namespace sightline {

class Pyramid {
public:
    /// A texel of level L spans 2^(L + kFinestShift) pixels each way. Finer levels cost more than they cull.
    static constexpr int kFinestShift = 2;

    /// As in shaders/hiz.glsl. Sizes round up, so that no last row or column is lost.
    struct Level {
        ivec2 size{0};
        uint32_t first = 0;  ///< In texels().
    };

    /// Lays out the levels, down to a single texel, and leaves them unfilled.
    void resize(const ivec2& screen);

    /// Fills all levels from a picture, bottom row first: `valueOf(pixel)` and then `merge(a, b)` of ever more of them.
    template <typename ValueOf, typename Merge>
    void build(std::span<const float> pixels, const ivec2& screen, const ValueOf& valueOf, const Merge& merge);

    /// Whether texels of at least `threshold` cover a rectangle on the screen. Goes from coarse to fine, but not below
    /// the level `finest`.
    bool reaches(const PixelRect& pixels, float threshold, int finest = 0) const;

    const std::vector<Level>& levels() const { return levels_; }
    std::span<float> texels() { return texels_; }

    /// A level, or the last if there is none such, in greys from `black` to `white`.
    Image picture(const std::string& name, int level, float black, float white) const;

    /// The same for depths, on a logarithmic scale with near things bright.
    Image depthPicture(const std::string& name, int level) const;

private:
    bool texelsReach(int level, const PixelRect& texels, const PixelRect& pixels, float threshold, int finest) const;

    std::vector<Level> levels_;
    std::vector<float> texels_;
    std::vector<float> row_;
};

/// Whether a pyramid of the farthest depths hides a box. At equal depth it does not: a blended decal would show.
inline bool hidesBox(const Pyramid& depths, const PixelRect& pixels, float nearestDepth, int finest = 0) {
    return depths.reaches(pixels, std::nextafter(nearestDepth, 2.0f), finest);
}

template <typename ValueOf, typename Merge>
void Pyramid::build(std::span<const float> pixels, const ivec2& screen, const ValueOf& valueOf, const Merge& merge) {
    static_assert(kFinestShift == 2, "the finest level is made of four rows and four columns");
    resize(screen);
    const auto mergeFour = [&](float a, float b, float c, float d) { return merge(merge(a, b), merge(c, d)); };

    // Past an edge, the last row or column stands in. Rows are merged first, which the compiler turns into SIMD.
    const ivec2 finest = levels_[0].size;
    row_.resize(size_t{4} * finest.x);
    for (int y = 0; y < finest.y; ++y) {
        const auto line = [&](int i) { return &pixels[size_t{1} * std::min(4 * y + i, screen.y - 1) * screen.x]; };
        const std::array<const float*, 4> lines = {line(0), line(1), line(2), line(3)};
        for (int x = 0; x < screen.x; ++x) {
            row_[x] = mergeFour(valueOf(lines[0][x]), valueOf(lines[1][x]), valueOf(lines[2][x]), valueOf(lines[3][x]));
        }
        std::fill(row_.begin() + screen.x, row_.end(), row_[screen.x - 1]);
        for (int x = 0; x < finest.x; ++x) {
            texels_[y * finest.x + x] = mergeFour(row_[4 * x], row_[4 * x + 1], row_[4 * x + 2], row_[4 * x + 3]);
        }
    }

    for (size_t level = 1; level < levels_.size(); ++level) {
        const Level& from = levels_[level - 1];
        float* out = &texels_[levels_[level].first];
        for (int y = 0; y < from.size.y; y += 2) {
            const float* low = &texels_[from.first + y * from.size.x];
            const float* high = y + 1 < from.size.y ? low + from.size.x : low;
            for (int x = 0; x < from.size.x; x += 2) {
                const int next = std::min(x + 1, from.size.x - 1);
                *out++ = mergeFour(low[x], low[next], high[x], high[next]);
            }
        }
    }
}

}  // namespace sightline
