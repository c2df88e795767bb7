// raster among things that each hide little: leaves, thin pipes, and triangles smaller than a pixel.

#include <random>

#include "gl/driver.h"
#include "measure/visible_set.h"
#include "scene/build.h"
#include "support/gl_test.h"
#include "support/playback.h"
#include "support/shapes.h"
#include "support/simd_targets.h"

namespace sightline {
namespace {

class Thickets : public test::GlTest {
protected:
    static constexpr ivec2 kSize{323, 181};

    float between(float low, float high) { return std::uniform_real_distribution(low, high)(random); }
    vec3 around(float reach) { return reach * vec3{between(-1, 1), between(-1, 1), between(-1, 1)}; }

    /// Its triangles drawn, over those that own a pixel. It expects no wrong pixel with any instruction set.
    static double drawnOverVisible(LoadedScene& loaded, const std::string& pipeline, Faces faces = Faces::Auto) {
        const std::vector<Camera> cameras = {Camera::lookingAt({0, 0, 0}, {0, 0, -1}, UpAxis::Y),
                                             Camera::lookingAt({3, 1, -9}, {-2, 0, -30}, UpAxis::Y)};
        test::Player player(loaded, cameras, kSize, faces);
        uint64_t drawn = 0;
        test::forEachSimdTarget([&] {
            const test::Playback played = player.play(pipeline);
            EXPECT_EQ(played.wrongPixels, 0U);
            drawn = std::max(drawn, played.counts.trianglesDrawn);
        });
        VisibleSetFinder finder(loaded);
        uint64_t visible = 0;
        for (const Camera& camera : cameras)
            visible += finder.find(loaded.view(camera, kSize, faces)).counts.trianglesDrawn;
        return static_cast<double>(drawn) / static_cast<double>(visible);
    }

    /// Half of it is clear.
    static uint32_t addLeafMaterial(Model& model) {
        const uint32_t leaf = test::addMaterial(model, vec4(1), Sidedness::Two, AlphaMode::Mask);
        model.materials[leaf].image = 0;
        Image& image = model.images.emplace_back(Image{"leaf", 16, 16});
        for (int i = 0; i < 256; ++i) image.pixels.emplace_back(40, 160, 40, i % 16 / 4 % 2 == i / 64 % 2 ? 255 : 0);
        return leaf;
    }

    std::mt19937 random{1};
};

TEST_F(Thickets, LeavesHideByTheirRealDepthAndNotWhereTheyAreClear) {
    Model model;
    const uint32_t leaf = addLeafMaterial(model);
    for (int i = 0; i < 40000; ++i) {
        const vec3 at(between(-30, 30), between(-15, 15), between(-60, -3));
        const vec3 u = around(0.9f);
        const vec3 v = around(0.9f);
        ModelMesh& card = model.meshes[test::addQuad(model, at, at + u, at + u + v, at + v, leaf)];
        for (ModelVertex& vertex : card.vertices) vertex.uv = vec2(vertex.position);
    }
    LoadedScene loaded(buildScene(std::move(model)));
    const double without = drawnOverVisible(loaded, "frustum,raster,raster-read-back=off");
    for (const std::string threads : {"1", "5"})
        EXPECT_LT(drawnOverVisible(loaded, "frustum,raster,raster-threads=" + threads), 0.6 * without) << threads;
}

TEST_F(Thickets, OneCutOutIsWorthAReadBackOnlyIfItIsLargeOnTheWholeScreen) {
    const auto waitsBehind = [](float halfWidth) {
        Model model;
        test::addQuad(model, {-halfWidth, -3, -2}, {halfWidth, -3, -2}, {halfWidth, 3, -2}, {-halfWidth, 3, -2},
                      addLeafMaterial(model));
        test::addBall(model, {0, 0, -60}, 2, 300);
        LoadedScene loaded(buildScene(std::move(model)));
        test::Player player(loaded, {Camera::lookingAt({0, 0, 0}, {0, 0, -1}, UpAxis::Y)}, kSize);
        const test::Playback played = player.play("frustum,raster,raster-threads=3");
        EXPECT_EQ(played.wrongPixels, 0U);
        return played.counts.waits;
    };
    EXPECT_EQ(waitsBehind(0.35f), 0U);
    EXPECT_EQ(waitsBehind(3), 1U);
}

TEST_F(Thickets, TheSliversOfHiddenPipesAreCulled) {
    constexpr int kSides = 24;
    Model model;
    test::addBox(model, {-40, -40, -15}, {0, 40, -14});
    for (int pipe = 0; pipe < 1500; ++pipe) {
        const vec3 start(between(-30, 30), between(-15, 15), between(-60, -16));
        const vec3 along = around(3);
        const vec3 u = between(0.02f, 0.2f) * glm::normalize(glm::cross(along, around(1)));
        const vec3 v = glm::cross(glm::normalize(along), u);
        const auto rim = [&](int side) {
            const float angle = 2 * static_cast<float>(kPi) * static_cast<float>(side % kSides) / kSides;
            return start + u * std::cos(angle) + v * std::sin(angle);
        };
        for (int side = 0; side < kSides; ++side)
            test::addQuad(model, rim(side), rim(side + 1), rim(side + 1) + along, rim(side) + along);
    }
    LoadedScene loaded(buildScene(std::move(model)));
    EXPECT_LT(drawnOverVisible(loaded, "frustum,raster"), 1.5);
    EXPECT_LT(drawnOverVisible(loaded, "frustum,raster", Faces::Two), 1.9);
}

TEST_F(Thickets, BehindASieveOnlyTheQuadsAtItsHolesAreDrawn) {
    // The holes are about a pixel wide, so a cluster behind them shows at a few samples, anywhere in its rectangle.
    Model model;
    for (float at = -16; at < 16;) {
        const float end = at + between(0.3f, 2);
        test::addQuad(model, {at, -16, -14}, {end, -16, -14}, {end, 16, -14}, {at, 16, -14});
        test::addQuad(model, {-16, at, -14}, {16, at, -14}, {16, end, -14}, {-16, end, -14});
        at = end + 0.1f;
    }
    for (float x = -32; x < 32;) {
        const float right = x + std::exp2(between(-3, 1));
        for (float y = -18; y < 18;) {
            const float top = y + std::exp2(between(-3, 2));
            test::addQuad(model, {x, y, -30}, {right, y, -30}, {right, top, -30}, {x, top, -30});
            y = top;
        }
        x = right;
    }
    LoadedScene loaded(buildScene(std::move(model)));
    EXPECT_LT(drawnOverVisible(loaded, "frustum,raster"), 1.3);
}

TEST_F(Thickets, SmallFoldedQuadsHideJustWhatIsBehindTheirFolds) {
    // Crumpled sheets that pass through each other, with squares two or three pixels wide.
    constexpr int kSide = 40;
    constexpr float kStep = 0.4f;
    Model model;
    const uint32_t twoSided = test::addMaterial(model, vec4(1), Sidedness::Two);
    for (int sheet = 0; sheet < 4; ++sheet) {
        std::vector<vec3> points;
        for (int i = 0; i < kSide * kSide; ++i) {
            const vec2 at = kStep * (vec2(i % kSide, i / kSide) - 0.5f * kSide + 0.3f * static_cast<float>(sheet));
            points.emplace_back(at, -24 + between(-0.15f, 0.15f));
        }
        for (int i = 0; i < kSide * (kSide - 1); ++i) {
            if (i % kSide < kSide - 1)
                test::addQuad(model, points[i], points[i + 1], points[i + kSide + 1], points[i + kSide], twoSided);
        }
    }
    LoadedScene loaded(buildScene(std::move(model)));
    EXPECT_LT(drawnOverVisible(loaded, "frustum,raster"), gl::driver().clipControl ? 1.06 : 1.2);
}

TEST_F(Thickets, OfTrianglesSmallerThanAPixelOnlyThoseOnASampleAreDrawn) {
    Model model;
    for (const float z : {-40.0f, -45.0f}) test::addBall(model, {0, 0, z}, 4, 150);
    LoadedScene loaded(buildScene(std::move(model)));
    EXPECT_LT(drawnOverVisible(loaded, "frustum,raster"), 1.5);
}

}  // namespace
}  // namespace sightline
