// Roughness, metalness and maps, in each format that has them.
#include "import/models.h"

namespace sightline::test {
namespace {

class Materials : public ModelFiles {
protected:
    Materials() {
        write("blue.png", pngOf({{128, 128, 255, 255}}));
        write("ramp.png", pngOf({{0, 0, 0, 255}, {90, 90, 90, 255}, {180, 180, 180, 255}, {180, 180, 180, 255}}));
    }

    Model gltfWith(const std::string& material) const {
        write("a.bin", bytesOf<float>({0, 0, 0, 1, 0, 0, 0, 1, 0}));
        return read("a.gltf", R"({"asset":{"version":"2.0"},"buffers":[{"uri":"a.bin","byteLength":36}],
            "bufferViews":[{"buffer":0,"byteLength":36}],"nodes":[{"mesh":0}],"scenes":[{"nodes":[0]}],
            "accessors":[{"bufferView":0,"count":3,"type":"VEC3","componentType":5126},
                         {"bufferView":0,"count":3,"type":"VEC2","componentType":5126}],
            "meshes":[{"primitives":[{"attributes":{"POSITION":0,"TEXCOORD_0":1},"material":0}]}],
            "images":[{"uri":"blue.png"},{"uri":"ramp.png"},{"uri":"lost.png"}],
            "textures":[{"source":0},{"source":1},{"source":2}],"materials":[{)" +
                                  material + "}]}");
    }

    Model objWith(const std::string& statements, const ImportOptions& options = {}) const {
        write("a.mtl", "newmtl a\n" + statements);
        return importFile(write("a.obj", std::string("mtllib a.mtl\nusemtl a\n") + kTriangleObj), options);
    }

    static Material materialOf(const Model& model) { return trianglesOf(model).at(0).material; }
    static std::string imageOf(const Model& model, MapKind kind) {
        return model.images.at(materialOf(model).maps[kind].image).name;
    }
};

TEST_F(Materials, GltfHasAllItsMapsEachWithItsOwnTransform) {
    const Model model = gltfWith(R"("pbrMetallicRoughness":{"metallicFactor":0.5,"roughnessFactor":0.25,
        "baseColorTexture":{"index":1,"extensions":{"KHR_texture_transform":{"scale":[2,2]}}},
        "metallicRoughnessTexture":{"index":1}},"occlusionTexture":{"index":1,"strength":0.5},
        "normalTexture":{"index":0,"scale":3,"extensions":{"KHR_texture_transform":{"scale":[8,8],"offset":[1,0]}}})");
    const Material material = materialOf(model);
    EXPECT_EQ(material.roughness, 0.25f);
    EXPECT_EQ(material.metalness, 0.5f);
    EXPECT_EQ(imageOf(model, kNormalMap), "blue.png");
    for (const MapKind kind : {kRoughnessMap, kMetalnessMap, kOcclusionMap})
        EXPECT_EQ(imageOf(model, kind), "ramp.png");
    EXPECT_EQ(material.maps[kNormalMap].strength, 3);
    EXPECT_EQ(material.maps[kOcclusionMap].strength, 0.5f);
    EXPECT_EQ(material.maps[kNormalMap].uvTransform * vec3(1, 1, 1), vec2(5, 4));
    EXPECT_TRUE(model.warnings.empty());
}

TEST_F(Materials, AMapThatIsMissingIsLeftOutWithItsFactor) {
    const Model model = gltfWith(R"("emissiveFactor":[1,1,1],"emissiveTexture":{"index":2})");
    EXPECT_TRUE(warnsOnce(model, "lost.png"));
    EXPECT_FALSE(materialOf(model).textured());
    EXPECT_EQ(materialOf(model).emission, vec3(0));
}

TEST_F(Materials, AMapOnOtherCoordinatesIsLeftOutWithAWarning) {
    const Model model = gltfWith(R"("normalTexture":{"index":0},"occlusionTexture":{"index":1,"texCoord":1})");
    EXPECT_TRUE(warnsOnce(model, "second set of coordinates"));
    EXPECT_FALSE(materialOf(model).maps[kOcclusionMap]);
}

TEST_F(Materials, MtlHasTheirLikeWithEitherReader) {
    for (const Reader reader : {Reader::Auto, Reader::Assimp}) {
        const Model model = objWith("Pr 0.5\nPm 1\nnorm blue.png\nmap_Ke ramp.png\n", {.reader = reader});
        EXPECT_EQ(materialOf(model).roughness, 0.5f);
        EXPECT_EQ(materialOf(model).metalness, 1);
        EXPECT_EQ(materialOf(model).emission, vec3(1));
        EXPECT_EQ(imageOf(model, kNormalMap), "blue.png");
        EXPECT_EQ(imageOf(model, kEmissionMap), "ramp.png");
    }
    EXPECT_NEAR(materialOf(objWith("Ks 0.5 0.5 0.5\nNs 30\n")).roughness, 0.5, 1e-6);
    EXPECT_EQ(materialOf(objWith("Ks 0 0 0\nNs 30\nPm x\n")).roughness, 1);
}

TEST_F(Materials, AGreyBumpMapBecomesNormals) {
    const Model model = objWith("map_Bump -bm 1 ramp.png\n");
    const u8vec4 onTheRamp = model.images.at(materialOf(model).maps[kNormalMap].image).pixels[1];
    EXPECT_LT(onTheRamp.r, 80);  // It climbs to the right, so it faces left.
    EXPECT_EQ(onTheRamp.g, 128);
    EXPECT_GT(onTheRamp.b, 200);
}

}  // namespace
}  // namespace sightline::test
