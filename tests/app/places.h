// Scenes to move through.
#pragma once

#include "import/import.h"
#include "spatial/indexed_scene.h"
#include "support/files.h"
#include "support/shapes.h"

namespace sightline::test {

inline constexpr double kEye = 1.65;

inline IndexedScene loadReal(const std::string& file) {
    Progress progress;
    return IndexedScene(loadScene({test::realScene(file)}, {.cache = false}, progress));
}

/// Closed houses 14 m wide between streets of 6 m, with no ground, their feet at y = 7.
inline Model groundlessTown() {
    Model model;
    for (int i = 0; i < 100; ++i) {
        const vec3 corner(20 * (i % 10) - 97, 7, 20 * (i / 10) - 97);
        addBox(model, corner, corner + vec3(14, 12, 14));
    }
    return model;
}

}  // namespace sightline::test
