// hill_town SEED survey|modelled NAME: writes NAME.glb, NAME-street.path and NAME-air.path. It is a town unlike the
// others that the figures come from: winding alleys over hills, with every other house mirrored. A survey has bare
// walls and roofs, like Munich; a modelled town has the built-in city's houses.
#include <cstdio>

#include "base/files.h"
#include "generate/city/houses.h"
#include "generate/glb_writer.h"
#include "generate/kit/mesh_builder.h"
#include "import/path_file.h"

using namespace sightline;
using namespace sightline::generate;

namespace {

constexpr float kHalfSide = 400;
constexpr float kAlleyWidth = 5;
constexpr float kAlleySpacing = kAlleyWidth + 2 * kHouseDepth + 1;
constexpr int kAlleysEachSide = 13;
constexpr int kKinds = 24;
constexpr int kKeys = 120;

struct Land {
    vec4 phases;

    float height(float x, float z) const {
        return 22 * std::sin(x / 130 + phases.x) * std::cos(z / 110 + phases.y) + 5 * std::sin((x + z) / 47 + phases.z);
    }

    /// The point of the ground at `x` that is `aside` metres from the middle alley.
    vec3 beside(float x, float aside) const {
        const float z = aside + 16 * std::sin(x / 55 + phases.w);
        return {x, height(x, z), z};
    }
};

int baysOf(int kind) {
    return 2 + kind % 3;
}

ModelMesh bareHouse(int bays, Random& random) {
    const float half = 0.5f * kBayWidth * static_cast<float>(bays);
    const float eaves = random.between(7, 16);
    MeshBuilder mesh("house");
    mesh.paint(vec3(random.between(0.4f, 0.9f)));
    mesh.prism({{-half, 0, 0},
                {-half, eaves, 0},
                {-half, eaves + 4, -kHouseDepth / 2},
                {-half, eaves, -kHouseDepth},
                {-half, 0, -kHouseDepth}},
               {2 * half, 0, 0});
    return mesh.finish();
}

/// `side` is 1 for the row on an alley's +z side, and -1 for the other.
void addRow(Model& model, const Land& land, float alley, float side, Random& random) {
    const float aside = alley + side * kAlleyWidth / 2;
    for (float x = -kHalfSide; x < kHalfSide;) {
        const int kind = random.below(kKinds);
        const float width = kBayWidth * static_cast<float>(baysOf(kind));
        const vec3 along = land.beside(x + width, aside) - land.beside(x, aside);
        const float yaw = std::atan2(-along.z, along.x);
        const float step = width * std::cos(yaw);
        vec3 foot = land.beside(x + step / 2, aside);
        foot.y = std::min(foot.y, land.beside(foot.x, aside + side * kHouseDepth).y) - 1;
        const vec3 scale(model.instances.size() % 2 == 0 ? 1 : -1, 1, 1);
        const mat4 transform = pose(foot, yaw + (side > 0 ? kTurn / 2 : 0), scale);
        model.instances.push_back({"house", static_cast<uint32_t>(kind), transform});
        x += step + (random.chance(0.15f) ? 3.0f : 0.0f);
    }
}

Model makeTown(const Land& land, bool modelled, Random& random) {
    Model model = newModel("hill town");
    for (int kind = 0; kind < kKinds; ++kind) {
        const auto style = static_cast<HouseStyle>(kind / 3 % 3);
        addMesh(model, modelled ? makeHouse(style, baysOf(kind), random) : bareHouse(baysOf(kind), random));
    }
    for (int alley = -kAlleysEachSide; alley <= kAlleysEachSide; ++alley) {
        for (const float side : {-1.0f, 1.0f}) {
            addRow(model, land, kAlleySpacing * static_cast<float>(alley), side, random);
        }
    }
    MeshBuilder ground("ground");
    const int squares = modelled ? 256 : 96;
    ground.paint(rgb(0x8a8f6a)).sheet(squares, squares, [&](float u, float v) {
        const vec2 at = (kHalfSide + 30) * vec2(2 * u - 1, 1 - 2 * v);
        return vec3(at.x, land.height(at.x, at.y), at.y);
    });
    model.instances.push_back({"ground", addMesh(model, ground.finish())});
    return model;
}

/// Along the middle alley, looking about `ahead` metres down it.
std::string pathOver(const Land& land, float height, float ahead) {
    Path path;
    for (int key = 0; key < kKeys; ++key) {
        const float x = kHalfSide * (1.2f * share(key, kKeys) - 0.7f);
        const vec3 eye = land.beside(x, 0) + height * kUp;
        const Camera camera = Camera::lookingAt(eye, land.beside(x + ahead, 0) + 2.5f * kUp, UpAxis::Y);
        path.keys.push_back({static_cast<double>(key), eye, camera.rotation});
    }
    return formatPath(path);
}

}  // namespace

int main(int argc, char** argv) try {
    const std::vector<std::string> words(argv, argv + argc);
    if (words.size() != 4 || (words[2] != "survey" && words[2] != "modelled")) {
        throw std::invalid_argument("usage: hill_town SEED survey|modelled NAME");
    }
    Random random(std::stoull(words[1]));
    const Land land{kTurn * vec4{random.unit(), random.unit(), random.unit(), random.unit()}};
    writeFile(words[3] + ".glb", encodeGlb(makeTown(land, words[2] == "modelled", random)));
    writeFile(words[3] + "-street.path", pathOver(land, 1.7f, 18));
    writeFile(words[3] + "-air.path", pathOver(land, 90, 170));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
