#include "support/shapes.h"

#include <glm/gtc/matrix_transform.hpp>

#include <random>

#include "geometry/aabb.h"

namespace sightline::test {
namespace {

uint32_t addMesh(Model& model, const char* name, std::vector<ModelVertex> vertices, std::vector<uint32_t> indices,
                 uint32_t material) {
    if (model.materials.empty()) addMaterial(model, {0.6f, 0.6f, 0.6f, 1});
    const auto mesh = static_cast<uint32_t>(model.meshes.size());
    model.meshes.push_back({name, std::move(vertices), {{material, std::move(indices)}}});
    model.instances.push_back({name + std::to_string(mesh), mesh});
    return mesh;
}

}  // namespace

uint32_t addMaterial(Model& model, const vec4& colour, Sidedness sidedness, AlphaMode alphaMode) {
    model.materials.push_back({.colour = colour, .alphaMode = alphaMode, .sidedness = sidedness});
    return static_cast<uint32_t>(model.materials.size() - 1);
}

uint32_t addBox(Model& model, const vec3& min, const vec3& max, uint32_t material) {
    std::vector<ModelVertex> vertices(8);
    for (int corner = 0; corner < 8; ++corner) vertices[corner].position = Aabb{min, max}.corner(corner);
    return addMesh(model, "box", vertices, {0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5, 0, 1, 5, 0, 5, 4,
                                            2, 6, 7, 2, 7, 3, 0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6},
                   material);
}

uint32_t addQuad(Model& model, const vec3& a, const vec3& b, const vec3& c, const vec3& d, uint32_t material) {
    return addMesh(model, "quad", {{a}, {b}, {c}, {d}}, {0, 1, 2, 0, 2, 3}, material);
}

uint32_t addBall(Model& model, const vec3& centre, float radius, int rings, uint32_t material) {
    const int segments = 2 * rings;
    std::vector<ModelVertex> vertices;
    for (int ring = 0; ring <= rings; ++ring) {
        const double across = ring == rings ? 0 : std::sin(kPi * ring / rings);
        for (int segment = 0; segment < segments; ++segment) {
            const double turn = kPi * segment / rings;
            const vec3 normal(across * std::cos(turn), std::cos(kPi * ring / rings), across * std::sin(turn));
            vertices.push_back({centre + radius * normal, normal});
        }
    }
    std::vector<uint32_t> indices;
    for (int ring = 0; ring < rings; ++ring) {
        for (int segment = 0; segment < segments; ++segment) {
            const uint32_t a = ring * segments + segment;
            const uint32_t b = ring * segments + (segment + 1) % segments;
            if (ring > 0) indices.insert(indices.end(), {a, b, b + segments});
            if (ring < rings - 1) indices.insert(indices.end(), {a, b + segments, a + segments});
        }
    }
    return addMesh(model, "ball", vertices, indices, material);
}

Model randomTown(uint32_t seed, int blocks) {
    std::mt19937 random(seed);
    const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };

    Model model;
    model.name = "random town";
    const uint32_t house = addBox(model, {-1, 0, -1}, {1, 1, 1});
    const uint32_t ball = addBall(model, {0, 1, 0}, 1, 14, addMaterial(model, {0.2f, 0.6f, 0.2f, 1}));
    const uint32_t glass = addQuad(model, {-1, 0, 0}, {1, 0, 0}, {1, 2, 0}, {-1, 2, 0},
                                   addMaterial(model, {0.3f, 0.5f, 0.9f, 0.4f}, Sidedness::Two, AlphaMode::Blend));
    const uint32_t sheet = addQuad(model, {-1, 0, 0}, {1, 0, 0}, {1, 2, 0}, {-1, 2, 0},
                                   addMaterial(model, {0.8f, 0.5f, 0.2f, 1}, Sidedness::Two));
    model.instances.clear();
    const float half = 8.0f * static_cast<float>(blocks);
    addQuad(model, {-half, 0, half}, {half, 0, half}, {half, 0, -half}, {-half, 0, -half});

    const auto place = [&](uint32_t mesh, const dvec3& position, dvec3 scale) {
        if (random() % 3 == 0) scale.x = -scale.x;
        const dmat4 turned = glm::rotate(glm::translate(dmat4(1), position), between(0, 2 * kPi), {0, 1, 0});
        model.instances.push_back({"thing" + std::to_string(model.instances.size()), mesh, glm::scale(turned, scale)});
    };
    for (int block = 0; block < blocks * blocks; ++block) {
        const int row = block / blocks;
        const dvec3 centre(16.0 * (block % blocks) + 8 - half, 0, 16.0 * row + 8 - half);
        const auto nearby = [&] { return centre + dvec3{between(-8, 8), 0, between(-8, 8)}; };
        place(house, centre, {between(3, 6), between(5, 16), between(3, 6)});
        for (int i = 0; i < 3; ++i) place(ball, nearby(), {between(0.3, 1.5), between(0.3, 1.5), between(0.3, 1.5)});
        place(block % 2 == 0 ? glass : sheet, nearby(), dvec3(between(0.5, 2)));
    }
    return model;
}

Camera randomCamera(uint32_t seed, int blocks) {
    std::mt19937 random(seed ^ 0x9e3779b9U);
    const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
    const double half = 8.0 * blocks;
    const dvec3 eye{between(-half, half), seed % 4 == 3 ? between(5, 60) : between(0.3, 2), between(-half, half)};
    Camera camera = Camera::lookingAt(eye, {between(-half, half), between(-4, 8), between(-half, half)}, UpAxis::Y);
    if (seed % 3 == 2) camera.rotation = camera.rotation * glm::angleAxis(between(-kPi, kPi), dvec3(0, 0, 1));
    return camera;
}

}  // namespace sightline::test
