#pragma once

#include <functional>

#include "scene/build.h"

namespace sightline::test {

/// A field of heights with no normals, whose squares are one unit wide.
inline Scene fieldOf(uint32_t side, const std::function<float(uint32_t, uint32_t)>& heightAt) {
    Model model;
    model.materials.emplace_back();
    model.instances.emplace_back();
    ModelMesh& mesh = model.meshes.emplace_back(ModelMesh{"field", {}, {{}}});
    std::vector<uint32_t>& indices = mesh.parts[0].indices;
    for (uint32_t z = 0; z <= side; ++z) {
        for (uint32_t x = 0; x <= side; ++x) {
            mesh.vertices.push_back({vec3(x, heightAt(x, z), z)});
            const uint32_t a = z * (side + 1) + x;
            const uint32_t b = a + side + 1;
            if (x < side && z < side) indices.insert(indices.end(), {a, b, b + 1, a, b + 1, a + 1});
        }
    }
    return buildScene(std::move(model));
}

}  // namespace sightline::test
