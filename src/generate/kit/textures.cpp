#include "generate/kit/textures.h"

#include "generate/kit/mesh_builder.h"
#include "scene/colour.h"

namespace sightline::generate {
namespace {

constexpr int kSize = 256;

/// `colour` takes texture coordinates and gives a linear colour.
Image paintImage(const std::string& name, const std::function<vec3(const vec2&)>& colour) {
    Image image{name, kSize, kSize, std::vector<u8vec4>(size_t{kSize} * kSize)};
    for (int i = 0; i < kSize * kSize; ++i) {
        image.pixels[i] = packSrgb(vec4(colour((vec2(i % kSize, i / kSize) + 0.5f) / float{kSize}), 1));
    }
    return image;
}

/// A generator for one cell of a grid that repeats.
Random cellRandom(uint64_t seed, const vec2& point, const ivec2& period) {
    const ivec2 cell = (ivec2(glm::floor(point)) + 4 * period) % period;
    return Random(Random(seed + static_cast<uint64_t>(cell.y * period.x + cell.x)).next());
}

/// Value noise from 0 to 1, with `period` cells to the texture.
float noise(uint64_t seed, const vec2& uv, const ivec2& period) {
    const vec2 point = uv * vec2(period);
    const vec2 blend = glm::smoothstep(0.0f, 1.0f, glm::fract(point));
    const auto at = [&](float x, float y) { return cellRandom(seed, point + vec2(x, y), period).unit(); };
    return glm::mix(glm::mix(at(0, 0), at(1, 0), blend.x), glm::mix(at(0, 1), at(1, 1), blend.x), blend.y);
}

/// The brightness of blocks laid in courses, with a joint a texel wide around each.
float bond(uint64_t seed, const vec2& uv, const ivec2& count, float variety, float joint) {
    vec2 point = uv * vec2(count);
    point.x += cellRandom(seed, {0, point.y}, count).unit();
    const vec2 texel = glm::fract(point) * float{kSize} / vec2(count);
    return texel.x < 1 || texel.y < 1 ? joint : 1 - variety * cellRandom(seed + 1, point, count).unit();
}

/// The colour of the piece of glass whose centre is at `uv`.
vec3 glassColour(const vec2& uv, Random piece) {
    constexpr uint32_t kField[] = {0x2858f0, 0x3880ff, 0x58a8ff, 0x2848d8};
    constexpr uint32_t kFigures[] = {0xffd840, 0xff4830, 0x50d078, 0xfff8dc, 0xffa838, 0xfff0b0, 0xffe478};
    const vec2 offset = glm::fract(2.0f * uv) - 0.5f;
    const float radius = glm::length(offset);
    if (radius < 0.3f) return rgb(piece.pick(kFigures));
    if (std::abs(offset.x) > 0.43f) return rgb(piece.chance(0.4f) ? 0xf03838 : 0xd0e8ff);
    return rgb(piece.pick(kField));
}

}  // namespace

Image makeAshlar(Random& random) {
    const uint64_t seed = random.next();
    return paintImage("ashlar", [&](const vec2& uv) {
        const float grain = 0.88f + 0.07f * noise(seed, uv, ivec2(16)) + 0.05f * noise(seed, uv, ivec2(128));
        return vec3(bond(seed, uv, {4, 8}, 0.2f, 0.56f) * grain);
    });
}

Image makeMarbleFloor(Random& random) {
    const uint64_t seed = random.next();
    return paintImage("marble floor", [&](const vec2& uv) {
        const vec2 point = 3.0f * vec2(uv.x + uv.y, uv.x - uv.y);
        const vec2 wave = glm::clamp(14.0f * glm::sin(point * kTurn / 2.0f), -1.0f, 1.0f);
        const float veins = 0.78f + 0.14f * noise(seed, uv, ivec2(12)) + 0.08f * noise(seed, uv, {64, 32});
        return glm::mix(rgb(0xfff4e0), rgb(0x8c8688), 0.5f + 0.5f * wave.x * wave.y) * veins;
    });
}

Image makeStainedGlass(Random& random) {
    constexpr int kPieces = 24;
    const uint64_t seed = random.next();
    return paintImage("stained glass", [&](const vec2& uv) {
        // The pieces are the Voronoi cells of a jittered grid, and the lead runs where two are equally near.
        const vec2 point = uv * float{kPieces};
        float nearest = 9;
        float second = 9;
        vec3 colour(0);
        for (int i = 0; i < 9; ++i) {
            const vec2 cell = glm::floor(point) + vec2(i % 3 - 1, i / 3 - 1);
            Random piece = cellRandom(seed, cell, ivec2(kPieces));
            const vec2 centre = cell + vec2{piece.between(0.15f, 0.85f), piece.between(0.15f, 0.85f)};
            const float distance = glm::distance(point, centre);
            second = std::min(second, std::max(nearest, distance));
            if (distance < nearest) colour = glassColour(centre / float{kPieces}, piece);
            nearest = std::min(nearest, distance);
        }
        const float fromRing = std::abs(glm::length(glm::fract(2.0f * uv) - 0.5f) - 0.34f);
        if (fromRing < 0.045f) return fromRing < 0.028f ? rgb(0xf03830) : vec3(0.01f);
        return colour * glm::smoothstep(0.01f, 0.13f, second - nearest);
    });
}

Image makeFloorboards(Random& random) {
    const uint64_t seed = random.next();
    return paintImage("floorboards", [&](const vec2& uv) {
        return rgb(0xf0cc9c) * bond(seed, uv, {2, 16}, 0.26f, 0.55f) * (0.86f + 0.14f * noise(seed, uv, {8, 128}));
    });
}

}  // namespace sightline::generate
