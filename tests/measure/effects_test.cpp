#include <gtest/gtest.h>

#include "import/import.h"
#include "support/files.h"
#include "support/gl_test.h"
#include "support/shapes.h"
#include "support/studio.h"

namespace sightline {
namespace {

using test::differences;
using test::looking;
using test::Studio;

class Looks : public test::GlTest {};

const Camera kAtTheBlock = looking({3, 2.5, 5}, {0, 0.5, 0});

Model blockOnAFloor() {
    Model model;
    test::addBox(model, {-9, -1, -9}, {9, 0, 9});
    test::addBox(model, {-1, 0, -1}, {1, 2, 1});
    return model;
}

Model reportCase(const std::string& name) {
    Progress progress;
    return importModel({test::dataFile("reports/" + name + "/model.gltf")}, {}, progress);
}

/// A square that faces +z, with one texel as a map.
Model sheetWith(MapKind kind, const u8vec4& texel, float roughness = 1, float metalness = 0) {
    Model model;
    test::addQuad(model, {-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0});
    for (ModelVertex& vertex : model.meshes[0].vertices) vertex.uv = vec2(vertex.position.x, -vertex.position.y);
    model.images.push_back({"map", 1, 1, {texel}});
    model.materials[0].maps[kind].image = 0;
    model.materials[0].roughness = roughness;
    model.materials[0].metalness = metalness;
    return model;
}

int middleOf(const Model& model, const std::string& quality, const SunPosition& sun) {
    Studio studio(model);
    return studio.greyAt(studio.shoot(looking({0, 0, 3}, {0, 0, 0}), quality, sun), {0, 0, 0});
}

TEST_F(Looks, EachSwitchChangesThePicture) {
    Model model = blockOnAFloor();
    model.materials[0].roughness = 0.3f;
    model.materials[0].metalness = 1;
    Studio studio(model);
    const auto shoot = [&](const std::string& quality) {
        return studio.shoot(kAtTheBlock, quality, SunPosition{80, 40});
    };
    const Image all = shoot("best");
    EXPECT_EQ(differences(all, shoot("best")), 0);
    for (const EffectRow& row : kEffects)
        EXPECT_GT(differences(all, shoot("best," + std::string(row.name) + "=off"), 2), 30) << row.name;
}

TEST_F(Looks, OcclusionDarkensCornersAndLeavesTheOpenAlone) {
    Studio studio(blockOnAFloor());
    for (const std::string level : {"good", "best"}) {
        const std::string rest = level + ",shadows=off,edges=off,sky-light=off";
        const Image with = studio.shoot(kAtTheBlock, rest, SunPosition{0, 0});
        const Image without = studio.shoot(kAtTheBlock, rest + ",occlusion=off", SunPosition{0, 0});
        EXPECT_LT(studio.greyAt(with, {0, 0, 1.15}) + 12, studio.greyAt(without, {0, 0, 1.15})) << level;
        EXPECT_NEAR(studio.greyAt(with, {-3, 0, 2}), studio.greyAt(without, {-3, 0, 2}), 1) << level;
    }
}

TEST_F(Looks, EdgesAreThinAndOnlyOnUntexturedSurfaces) {
    Model model = blockOnAFloor();
    const auto edgePixels = [&] {
        Studio studio(model);
        return differences(studio.shoot(kAtTheBlock, "good,anti-aliasing=off"),
                           studio.shoot(kAtTheBlock, "good,anti-aliasing=off,edges=off"), 4);
    };
    EXPECT_GT(edgePixels(), 200);
    EXPECT_LT(edgePixels(), 900);
    model.images.push_back({"white", 1, 1, {u8vec4(255)}});
    model.materials[0].image = 0;
    EXPECT_EQ(edgePixels(), 0);
}

TEST_F(Looks, AntialiasingComesCloserToTheRefinedPicture) {
    Model model;
    test::addQuad(model, {-1, -0.8f, 0}, {0.9f, -1, 0}, {1.2f, 0.7f, 0}, {-0.7f, 1, 0});
    model.materials[0] = {.colour = {0, 0, 0, 1}, .unlit = true};
    Studio studio(model);
    const Camera camera = looking({0, 0, 3}, {0, 0, 0});
    const Image refined = studio.shoot(camera, "best,ground=off");
    EXPECT_LT(differences(studio.shoot(camera, "good,ground=off"), refined, 70),
              differences(studio.shoot(camera, "good,ground=off,anti-aliasing=off"), refined, 70) * 3 / 4);
}

TEST_F(Looks, WhatIsBakedIsNotDarkenedAgain) {
    Model model = blockOnAFloor();
    model.lighting.baked = Baked::OcclusionAndShadows;
    Studio studio(model);
    const Image fast = studio.shoot(kAtTheBlock, "fast");
    EXPECT_EQ(differences(fast, studio.shoot(kAtTheBlock, "good,ground=off,anti-aliasing=off,tone-mapping=off"), 4), 0);

    model.lighting.baked = Baked::Occlusion;
    Studio plain(model);
    model.images.push_back({"shadow", 1, 1, {u8vec4(90, 90, 90, 255)}});
    model.materials[0].image = 0;
    model.materials[0].lightMap = true;
    Studio mapped(model);
    EXPECT_EQ(differences(plain.shoot(kAtTheBlock, "good"), mapped.shoot(kAtTheBlock, "good")), 0);
    EXPECT_GT(differences(plain.shoot(kAtTheBlock, "good,shadows=off"), mapped.shoot(kAtTheBlock, "good,shadows=off")),
              5000);
}

TEST_F(Looks, MapsShapeTheLight) {
    constexpr SunPosition kAbove{180, 70};
    const int flat = middleOf(sheetWith(kNormalMap, {128, 128, 255, 255}), "good", kAbove);
    EXPECT_GT(middleOf(sheetWith(kNormalMap, {128, 218, 218, 255}), "good", kAbove), flat + 8);
    EXPECT_LT(middleOf(sheetWith(kNormalMap, {128, 38, 218, 255}), "good", kAbove), flat - 8);
    EXPECT_EQ(middleOf(sheetWith(kNormalMap, {128, 38, 218, 255}), "good,materials=off", kAbove), flat);
    EXPECT_GT(middleOf(sheetWith(kNormalMap, {218, 128, 218, 255}), "good", {100, 0}),
              middleOf(sheetWith(kNormalMap, {38, 128, 218, 255}), "good", {100, 0}) + 16);
    EXPECT_LT(middleOf(sheetWith(kOcclusionMap, {60, 255, 255, 255}), "good", kAbove), flat - 20);

    constexpr SunPosition kBehindTheEye{180, 0};
    EXPECT_GT(middleOf(sheetWith(kRoughnessMap, {255, 60, 255, 255}), "good", kBehindTheEye),
              middleOf(sheetWith(kRoughnessMap, {60, 255, 60, 255}), "good", kBehindTheEye) + 10);
}

TEST_F(Looks, MetalsAreNotBlack) {
    for (const float roughness : {0.0f, 0.5f, 1.0f})
        EXPECT_GT(middleOf(sheetWith(kMetalnessMap, u8vec4(255), roughness, 1), "good", {0, 30}), 120) << roughness;
}

TEST_F(Looks, AnEmissiveTextureLightsFourWindowsAtEveryQuality) {
    Model model = reportCase("emissive-texture");
    EXPECT_TRUE(model.warnings.empty());
    Studio studio(std::move(model));
    for (const char* quality : {"fast", "good", "best"}) {
        const Image image = studio.shoot(looking({-1.1, 0, 3}, {-1.1, 0, 0}), quality);
        const int wall = studio.greyAt(image, {-1.1, 0, 0});
        for (const double x : {-1.6, -0.6}) {
            for (const double y : {-0.5, 0.5}) EXPECT_GT(studio.greyAt(image, {x, y, 0}), wall + 50) << quality;
        }
    }
}

TEST_F(Looks, RailingsRunOnIntoTheDistance) {
    Model model = reportCase("fence-distance");
    Studio studio(model);
    const Image image = studio.shoot(looking({3, 1.7, 3}, {3, 1.5, -10}), "fast");
    const auto isRailing = [](const u8vec4& pixel) { return pixel.r > pixel.g + 60; };
    for (const double z : {-15.0, -30.0, -60.0}) EXPECT_TRUE(isRailing(studio.colourAt(image, {0, 1, z}))) << z;

    // Nearby there is still air between them.
    const Image close = studio.shoot(looking({1.5, 1, -5}, {0, 1, -5}), "fast");
    EXPECT_LT(std::ranges::count_if(close.pixels, isRailing), std::ssize(close.pixels) / 3);
}

TEST_F(Looks, TheGroundTakesShadowsAndHidesNothing) {
    Model model;
    test::addBox(model, {-1, 0, -1}, {1, 2, 1});
    Studio studio(model);
    const Image good = studio.shoot(kAtTheBlock, "good", SunPosition{90, 35});
    EXPECT_LT(studio.greyAt(good, {-2.2, 0, 0.5}) + 20, studio.greyAt(good, {2.2, 0, 0.5}));

    const Image bare = studio.shoot(kAtTheBlock, "fast");
    const std::vector<float> depth = studio.target.readDepth();
    const Image grounded = studio.shoot(kAtTheBlock, "fast,ground=on");
    EXPECT_EQ(studio.target.readDepth(), depth);
    EXPECT_EQ(studio.colourAt(bare, {0, 1, 1}), studio.colourAt(grounded, {0, 1, 1}));
    EXPECT_NE(studio.colourAt(bare, {2.2, 0, 0.5}), studio.colourAt(grounded, {2.2, 0, 0.5}));
}

TEST_F(Looks, AnOrthographicViewHasShadowsAndOcclusionToo) {
    Studio studio(blockOnAFloor());
    Camera camera = kAtTheBlock;
    camera.orthographicHeight = 6;
    const Image image = studio.shoot(camera, "good", SunPosition{90, 35});
    EXPECT_LT(studio.greyAt(image, {-2.2, 0, 0.5}) + 20, studio.greyAt(image, {2.2, 0, 0.5}));
    EXPECT_LT(studio.greyAt(image, {0, 0, 1.1}), studio.greyAt(image, {0, 0, 3}));
}

}  // namespace
}  // namespace sightline
