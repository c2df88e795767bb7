// What the tests of the occlusion techniques share.
#pragma once

#include "scene/build.h"
#include "support/gl_test.h"
#include "support/playback.h"
#include "support/shapes.h"

namespace sightline::occlusion_test {

inline constexpr ivec2 kSize(321, 203);

/// Down a street of the random town in short steps, with a jump to another street half way.
inline std::vector<Camera> streetWalk() {
    std::vector<Camera> cameras;
    for (int step = 0; step < 12; ++step) {
        const dvec3 eye(step < 6 ? 0 : -32, 1.7, 60 - step);
        cameras.push_back(Camera::lookingAt(eye, eye + dvec3(0.3 + 0.05 * step, 0, -1), UpAxis::Y));
    }
    return cameras;
}

inline double figureOf(const Pipeline& pipeline, const std::string& name) {
    for (const Figure& figure : pipeline.technique(*pipeline.spec().inStage(Stage::Occlusion))->figures()) {
        if (figure.name == name) return figure.value;
    }
    ADD_FAILURE() << "no figure " << name;
    return 0;
}

class TownWalk : public test::GlTest {
protected:
    LoadedScene loaded_{buildScene(test::randomTown(3))};
    test::Player player_{loaded_, streetWalk(), kSize};
};

}  // namespace sightline::occlusion_test
