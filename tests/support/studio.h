// Small pictures at any quality. For tests/measure and the layers after it.
#pragma once

#include "measure/runner.h"
#include "scene/build.h"

namespace sightline::test {

class Studio {
public:
    static constexpr ivec2 kSize{192, 128};

    explicit Studio(Model model) : loaded(buildScene(std::move(model))) {}

    /// From fresh state, and finished.
    Image shoot(const Camera& camera, const std::string& text, std::optional<SunPosition> sun = {}) {
        Quality quality = parseQuality(text);
        quality.sun = sun;
        Runner runner(loaded, parsePipeline("frustum"), {}, quality);
        view = loaded.view(camera, kSize, Faces::Auto, quality);
        runner.draw(*view, target);
        runner.refine(target);
        return target.readImage();
    }

    /// Where a point of the world is in a picture of the last view.
    u8vec4 colourAt(const Image& image, const dvec3& point) const {
        const dvec4 clip = view.value().clipFromRelative * dvec4(point - view.value().eye, 1);
        const ivec2 pixel((0.5 + 0.5 * dvec2(clip.x, -clip.y) / clip.w) * dvec2(kSize));
        return image.pixels.at(size_t{1} * pixel.y * kSize.x + pixel.x);
    }
    int greyAt(const Image& image, const dvec3& point) const { return colourAt(image, point).g; }

    LoadedScene loaded;
    std::optional<View> view;
    gl::Target target;
};

/// How many pixels differ by more than `tolerance` in any channel.
inline int differences(const Image& a, const Image& b, int tolerance = 0) {
    int count = 0;
    for (size_t i = 0; i < a.pixels.size(); ++i)
        count += maxComponent(glm::abs(ivec3(a.pixels[i]) - ivec3(b.pixels[i]))) > tolerance ? 1 : 0;
    return count;
}

inline Camera looking(const dvec3& from, const dvec3& to) {
    return Camera::lookingAt(from, to, UpAxis::Y);
}

}  // namespace sightline::test
