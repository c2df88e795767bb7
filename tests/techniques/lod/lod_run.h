// What the tests of level of detail share.
#pragma once

#include "measure/pictures.h"
#include "scene/build.h"
#include "support/gl_test.h"
#include "support/playback.h"
#include "support/shapes.h"
#include "views/view_method.h"

namespace sightline::lod_test {

inline constexpr ivec2 kLodSize(320, 200);

/// Without normals, so that every face gets its own.
inline void addFlatQuad(ModelMesh& mesh, size_t part, const std::array<vec3, 4>& corners) {
    const auto first = static_cast<uint32_t>(mesh.vertices.size());
    for (const vec3& corner : corners) mesh.vertices.push_back({corner});
    for (const uint32_t corner : {0, 1, 2, 0, 2, 3}) mesh.parts[part].indices.push_back(first + corner);
}

/// A flat-shaded tower, 12 units a side, with 16 dark windows set `depth` into each wall.
inline ModelMesh towerMesh(float depth) {
    ModelMesh mesh{"tower", {}, {{0}, {1}}};
    for (const vec3& out : {vec3(1, 0, 0), vec3(0, 0, 1), vec3(-1, 0, 0), vec3(0, 0, -1)}) {
        const vec3 right = glm::cross(vec3(0, 1, 0), out);
        for (int row = 0; row < 4; ++row) {
            for (int column = 0; column < 4; ++column) {
                const vec3 centre = 6.0f * out + (3.0f * float(column) - 4.5f) * right + vec3(0, 1.5 + 3 * row, 0);
                const auto square = [&](float half, float inset) {
                    const vec3 middle = centre - inset * out;
                    const vec3 x = half * right;
                    const vec3 y(0, half, 0);
                    return std::array{middle - x - y, middle + x - y, middle + x + y, middle - x + y};
                };
                const std::array rings = {square(1.5f, 0), square(0.75f, 0), square(0.75f, depth)};
                for (int i = 0; i < 8; ++i) {
                    const auto &outer = rings[i / 4], &inner = rings[i / 4 + 1];
                    addFlatQuad(mesh, 0, {outer[i % 4], outer[(i + 1) % 4], inner[(i + 1) % 4], inner[i % 4]});
                }
                addFlatQuad(mesh, 1, rings[2]);
            }
        }
    }
    addFlatQuad(mesh, 0, {vec3(-6, 12, 6), vec3(6, 12, 6), vec3(6, 12, -6), vec3(-6, 12, -6)});
    return mesh;
}

/// Five columns of towers with a ball before each, from z = 0 to z = -440.
inline Model lodAvenue() {
    Model model;
    test::addMaterial(model, {0.8, 0.7, 0.6, 1});
    test::addMaterial(model, {0.2, 0.25, 0.3, 1});
    model.meshes.push_back(towerMesh(0.125f));
    const uint32_t ball = test::addBall(model, {0, 3, 12}, 3, 14);
    model.instances.clear();
    for (int i = 0; i < 60; ++i) {
        dmat4 transform(1);
        transform[3] = dvec4(i % 5 * 24 - 48, 0, i / 5 * -40, 1);
        transform[0][0] = i % 7 == 0 ? -1 : 1;
        model.instances.push_back({"tower", 0, transform});
        model.instances.push_back({"ball", ball, transform});
    }
    return model;
}

/// One closed, bumpy mesh of 25,000 triangles and 100 units' radius.
inline Model lodPlanet() {
    Model model;
    test::addBall(model, vec3(0), 100, 80);
    for (ModelVertex& vertex : model.meshes[0].vertices) {
        const vec3 p = vertex.position;
        vertex.position *= 1 + 0.02f * std::sin(p.x / 9) * std::sin(p.y / 7) * std::cos(p.z / 11);
    }
    return model;
}

inline Camera lodCamera(const dvec3& position, const dvec3& target) {
    return Camera::lookingAt(position, target, UpAxis::Y);
}

inline Camera overAvenue(double z, double height = 30) {
    return lodCamera({5, height, z}, {5, 0, z - 120});
}

class LodRun {
public:
    LodRun(LoadedScene& loaded, const std::string& text) : loaded_(loaded), pipeline_(loaded, parsePipeline(text)) {
        pipeline_.waitUntilReady();
    }

    const Frame& draw(const Camera& camera) {
        view_ = loaded_.view(camera, kLodSize);
        drawAndWait(pipeline_, *view_, target_, {Look::Plain});
        EXPECT_EQ(test::accountedFor(pipeline_.frame().counts), loaded_.scene().triangleCount);
        return pipeline_.frame();
    }

    uint64_t drawn(const Camera& camera) { return draw(camera).counts.trianglesDrawn; }

    Image picture(const Camera& camera) {
        draw(camera);
        return target_.readImage();
    }

    std::vector<float> depth(const Camera& camera) {
        draw(camera);
        return target_.readDepth();
    }

    void apply(ViewMethod& method) {
        method.draw({pipeline_.hierarchy(), *view_, pipeline_.frame(), pipeline_.renderer()}, target_);
    }

private:
    LoadedScene& loaded_;
    Pipeline pipeline_;
    gl::Target target_;
    std::optional<View> view_;
};

inline ColourError lodError(LoadedScene& loaded, const std::string& text, const std::vector<Camera>& cameras) {
    LodRun full(loaded, "frustum");
    LodRun run(loaded, text);
    ColourErrorMeter meter;
    for (const Camera& camera : cameras) meter.add(full.picture(camera), run.picture(camera));
    return meter.error();
}

using Lod = test::GlTest;

}  // namespace sightline::lod_test
