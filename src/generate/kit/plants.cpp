#include "generate/kit/plants.h"

namespace sightline::generate {

void addFoliage(MeshBuilder& mesh, const vec3& centre, const vec3& radii, const vec3& colour, int clumps,
                Random& random) {
    constexpr float kGoldenAngle = 2.39996f;  // Spreads the clumps evenly over the crown.
    const size_t first = mesh.vertices().size();
    mesh.paint(colour * 0.7f).ball(centre, radii * 0.72f, 4);
    const float clumpRadius = 1.75f * minComponent(radii) / std::sqrt(static_cast<float>(clumps));
    for (int i = 0; i < clumps; ++i) {
        const float height = 1 - 1.75f * share(2 * i + 1, 2 * clumps);
        const vec2 around = heading(kGoldenAngle * static_cast<float>(i)) * std::sqrt(1 - height * height);
        const vec3 place = centre + radii * fromPlan(around, height) * random.between(0.6f, 0.98f);
        const vec3 tint{random.between(0.85f, 1.2f), random.between(0.95f, 1.12f), 1};
        const vec3 size{random.between(0.9f, 1.3f), random.between(0.7f, 1), random.between(0.9f, 1.3f)};
        const mat4 frame = mesh.frame();
        const vec2 tilt = heading(random.between(0, kTurn));
        mesh.setFrame(frame * pose(place, random.between(0, kTurn)) *
                      mat4(mat3({tilt, 0}, {-tilt.y, tilt.x, 0}, {0, 0, 1})));
        mesh.paint(colour * tint).ball(vec3(0), size * clumpRadius, 3);
        mesh.setFrame(frame);
    }
    // Leaves scatter light, so the crown is lit more as a whole than clump by clump.
    const vec3 middle = mesh.frame() * vec4(centre, 1);
    for (size_t i = first; i < mesh.vertices().size(); ++i) {
        ModelVertex& vertex = mesh.vertices()[i];
        const vec3 outwards = (vertex.position - middle) / radii;
        const float open = glm::clamp(1.2f * glm::length(outwards) - 0.35f + 0.25f * outwards.y, 0.3f, 1.15f);
        vertex.normal = glm::normalize(0.6f * vertex.normal + normalizeOrZero(outwards) + 0.3f * kUp);
        vertex.colour *= vec4(vec3(open * (0.9f + 0.2f * vertex.normal.y)), 1);
    }
}

ModelMesh makeTree(const vec3& leafColour, Random& random) {
    MeshBuilder mesh("tree");
    mesh.paint(rgb(0x6a5844)).lathe(vec3(0), {{0.36f, 0}, {0.23f, 0.5f}, {0.19f, 3}, {0.1f, 6}}, 7);
    for (int i = 0; i < 4; ++i) {
        const vec2 out = heading(kTurn * (share(i, 4) + random.between(0, 0.15f)));
        mesh.tube({{0, 2.6f, 0}, fromPlan(out * 0.9f, 3.8f), fromPlan(out * 1.5f, 5.4f)}, 0.085f, 4);
    }
    const float spread = random.between(2.7f, 3.2f);
    addFoliage(mesh, {0, 6.5f, 0}, {spread, random.between(2.7f, 3.3f), spread}, leafColour, 64, random);
    return mesh.finish();
}

}  // namespace sightline::generate
