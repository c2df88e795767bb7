// Planar projected shadows (Blinn 1988), drawn once into a texture. Flattening each instance along the sun's rays
// gives its shadow; flattening it straight down and blurring gives the sky that it hides.
#include <algorithm>
#include <array>

#include "generate/city/ground.h"
#include "scene/colour.h"

namespace sightline::generate {
namespace {

constexpr int kSize = 2048;             // About 0.4 m a texel.
constexpr int kShadowSize = 2 * kSize;  // Four samples a texel smooth the shadows' edges.
constexpr int kCoverSize = kSize / 2;
constexpr int kLevels = 64;  // Of each of the two kinds of light, in the table that encodes them.

using Triangle = std::array<vec3, 3>;

/// A square of samples that wraps around at its edges. Its size is a power of two.
class Mask {
public:
    explicit Mask(int size) : size_(size), samples_(static_cast<size_t>(size) * size) {}

    uint8_t& at(int x, int y) { return samples_[(y & (size_ - 1)) * size_ + (x & (size_ - 1))]; }

    /// Corners are in texture coordinates.
    void fill(std::array<vec2, 3> corners) {
        for (vec2& corner : corners) corner = corner * static_cast<float>(size_) - 0.5f;
        std::ranges::sort(corners, {}, &vec2::y);
        const auto& [low, middle, high] = corners;
        const auto xAt = [](const vec2& a, const vec2& b, float y) {
            return a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y);
        };
        for (int row = above(low.y); row < above(high.y); ++row) {
            const auto y = static_cast<float>(row);
            const int a = above(xAt(low, high, y));
            const int b = above(y < middle.y ? xAt(low, middle, y) : xAt(middle, high, y));
            for (int x = std::min(a, b); x < std::max(a, b); ++x) at(x, row) = 255;
        }
    }

    /// A box filter along x and then along y.
    void blur(int radius) {
        for (const ivec2 step : {ivec2(1, 0), ivec2(0, 1)}) {
            Mask source = *this;
            for (int y = 0; y < size_; ++y) {
                for (int x = 0; x < size_; ++x) {
                    int sum = 0;
                    for (int i = -radius; i <= radius; ++i) sum += source.at(x + i * step.x, y + i * step.y);
                    at(x, y) = static_cast<uint8_t>(sum / (2 * radius + 1));
                }
            }
        }
    }

private:
    static int above(float value) { return static_cast<int>(std::ceil(value)); }

    int size_;
    std::vector<uint8_t> samples_;
};

/// The triangles that make a mesh's outline: the walls and roof of a house, but all the leaves of a tree.
std::vector<Triangle> largeTriangles(const ModelMesh& mesh) {
    constexpr float kAlwaysLarge = 6;  // Square metres, twice over.
    const auto twiceArea = [](const Triangle& t) { return glm::length(glm::cross(t[1] - t[0], t[2] - t[0])); };
    std::vector<Triangle> triangles;
    float largest = 0;
    for (const ModelPart& part : mesh.parts) {
        for (size_t i = 0; i < part.indices.size(); i += 3) {
            const auto corner = [&](size_t k) { return mesh.vertices[part.indices[i + k]].position; };
            triangles.push_back({corner(0), corner(1), corner(2)});
            largest = std::max(largest, twiceArea(triangles.back()));
        }
    }
    std::erase_if(triangles, [&](const Triangle& t) { return twiceArea(t) < std::min(largest / 8, kAlwaysLarge); });
    return triangles;
}

void flatten(const std::vector<Triangle>& triangles, const mat4& transform, const vec3& toLight, Mask& mask) {
    const glm::mat2 toTexture = glm::inverse(districtLattice());
    const vec3 localLight = glm::inverse(mat3(transform)) * toLight;
    for (const Triangle& triangle : triangles) {
        if (glm::dot(glm::cross(triangle[1] - triangle[0], triangle[2] - triangle[0]), localLight) <= 0) continue;
        std::array<vec2, 3> corners{};
        for (int i = 0; i < 3; ++i) {
            const vec3 point = transform * vec4(triangle[i], 1);
            const vec3 onGround = point - toLight * (std::max(point.y, 0.0f) / toLight.y);
            corners[i] = toTexture * vec2(onGround.x, -onGround.z);
        }
        mask.fill(corners);
    }
}

/// What is left of the ground's full light, for each level of shadow (rows) and of cover (columns).
std::vector<u8vec4> lightTable(const Lighting& lighting) {
    const vec3 sun = lighting.sun * glm::normalize(lighting.toSun).y;
    std::vector<u8vec4> table(static_cast<size_t>(kLevels) * kLevels);
    for (int i = 0; i < kLevels * kLevels; ++i) {
        const vec3 light =
            sun * (1 - share(i / kLevels, kLevels - 1)) + lighting.sky * (1 - 0.55f * share(i % kLevels, kLevels - 1));
        table[i] = packSrgb(vec4(light / (sun + lighting.sky), 1));
    }
    return table;
}

}  // namespace

Image bakeGroundLight(const Model& model, const std::vector<ModelInstance>& district) {
    std::vector<std::vector<Triangle>> casters(model.meshes.size());
    std::ranges::transform(model.meshes, casters.begin(), largeTriangles);
    Mask shadow(kShadowSize);
    Mask cover(kCoverSize);
    for (const ModelInstance& instance : district) {
        flatten(casters[instance.mesh], mat4(instance.transform), model.lighting.toSun, shadow);
        flatten(casters[instance.mesh], mat4(instance.transform), kUp, cover);
    }
    cover.blur(2);

    const std::vector<u8vec4> table = lightTable(model.lighting);
    Image image{"ground light", kSize, kSize, std::vector<u8vec4>(static_cast<size_t>(kSize) * kSize)};
    for (int y = 0; y < kSize; ++y) {
        for (int x = 0; x < kSize; ++x) {
            int shaded = 0;
            for (int row = 2 * y - 1; row <= 2 * y + 1; ++row) {
                shaded += shadow.at(2 * x - 1, row) + shadow.at(2 * x, row) + shadow.at(2 * x + 1, row);
            }
            const int covered = cover.at(x / 2, y / 2) + cover.at((x + 1) / 2, (y + 1) / 2);
            image.pixels[y * kSize + x] = table[shaded * kLevels / (9 * 256) * kLevels + covered * kLevels / (2 * 256)];
        }
    }
    return image;
}

}  // namespace sightline::generate
