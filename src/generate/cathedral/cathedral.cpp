#include "generate/cathedral/cathedral.h"

#include "generate/cathedral/works.h"
#include "generate/kit/plants.h"
#include "generate/kit/tour.h"

namespace sightline::generate {
namespace {

const Aabb kSite{{-40, 0, -50}, {120, 0, 70}};
constexpr float kGroundLevel = -0.1f;

/// Mostly ambient, since the light indoors is baked; the sun only models the forms.
constexpr Lighting kLighting{.toSun = {-0.42f, 0.66f, 0.62f},
                             .sun = {0.85f, 0.72f, 0.52f},
                             .sky = {0.74f, 0.77f, 0.86f},
                             .ground = {0.98f, 0.94f, 0.88f},
                             .zenith = {0.16f, 0.36f, 0.76f},
                             .horizon = {0.74f, 0.78f, 0.86f},
                             .hazeMetres = 2200,
                             .baked = Baked::OcclusionAndShadows};

/// Up the nave, through the cloister, past the chapels, over the crossing and down to the crypt.
std::vector<Waypoint> tourWaypoints() {
    const float door = kEastEnd - 2.5f;
    return {{{3, 0, 0.6f}, 17, 9},
            {{bayCentre(3), 0, 0}, 20, 0},
            {{bayCentre(3), 0, 10.5f}, 12, 0},
            {{bayCentre(2), 0, 10.5f}, 5, 0},
            {{bayCentre(2), 0, 16.5f}, 3, 0},
            {{bayCentre(4), 0, 16.5f}, 4, -22},
            {{bayCentre(7), 0, 16.5f}, 3, 0},
            {{bayCentre(7), 0, 2}, 12, 30},
            {{bayCentre(7), 0, -10.5f}, 8, 0},
            {{62, 0, -10.5f}, 10, 0},
            {{62, 0, -2}, 20, 55},
            {{62, 0, kStairAxis}, 12, 0},
            {{kChoirStart + 3, 0, kStairAxis}, -8, 0},
            {{kChoirStart + 15, kCryptFloor, kStairAxis}, -8, 0},
            {{door, kCryptFloor, kStairAxis}, 0, 0},
            {{door, kCryptFloor, 0}, 2, 0},
            {{73, kCryptFloor, 0}, 2, 0}};
}

void plantClose(Works& works) {
    constexpr int kTrees = 44;
    const uint32_t tree = works.mesh(makeTree(rgb(0x4c7834), works.random));
    for (int i = 0; i < kTrees; ++i) {
        const vec2 around = heading(kTurn * share(i, kTrees)) * works.random.between(0.42f, 0.47f);
        const vec3 foot = kSite.centre() + kSite.size() * fromPlan(around) + kGroundLevel * kUp;
        works.building.place(kNone, tree, pose(foot, static_cast<float>(i), vec3(works.random.between(1, 1.6f))));
    }
}

}  // namespace

Model makeCathedral(const GenerateOptions& options, Progress& progress) {
    Model model = newModel("cathedral");
    model.lighting = kLighting;
    setTour(model, tourWaypoints(), 1.7f, 90);
    Works works(model, options.seed);
    buildChurch(works);
    buildCloister(works);
    buildCrypt(works);
    progress.advance(0.5);
    plantClose(works);
    works.building.addGround(kSite, kGroundLevel, rgb(0x5c823c));
    works.building.finish(kSite, options.scale);
    return model;
}

}  // namespace sightline::generate
