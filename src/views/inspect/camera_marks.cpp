#include "views/inspect/camera_marks.h"

#include "views/inspect/ghosts.h"

namespace sightline {
namespace {

constexpr u8vec4 kWhite{255, 255, 255, 255};
constexpr u8vec4 kInk{20, 22, 28, 255};

constexpr u8vec4 faded(const u8vec4& colour, uint8_t alpha) {
    return {colour.r, colour.g, colour.b, alpha};
}

/// Collects triangles in the world for one view.
class Pen {
public:
    explicit Pen(const View& view) : view_(view) {}

    /// The size in the world of a pixel at a point, in a picture 720 pixels high.
    double pixelAt(const dvec3& point) const {
        const double w = view_.orthographic ? 1 : glm::dot(point - view_.eye, view_.camera.forward());
        return w / view_.focal * std::max(1.0, view_.size.y / 720.0);
    }

    void triangle(const dvec3& a, const dvec3& b, const dvec3& c, const u8vec4& colour) {
        corners_.insert(corners_.end(), {{a, colour}, {b, colour}, {c, colour}});
    }

    /// The colour changes from the side a-b to the side c-d.
    void quad(const std::array<dvec3, 4>& corners, const u8vec4& first, const u8vec4& last) {
        for (const int i : {0, 1, 2, 0, 2, 3}) corners_.push_back({corners[i], i < 2 ? first : last});
    }

    /// White with a dark border, which shows on anything. Core OpenGL has no wide lines, so it is made of ribbons.
    void line(const dvec3& from, const dvec3& to, uint8_t lastAlpha = 255) {
        const dvec3 sight = view_.orthographic ? view_.camera.forward() : from - view_.eye;
        const dvec3 across = normalizeOrZero(glm::cross(to - from, sight));
        for (const auto& [halfWidth, colour] : {std::pair(1.8, faded(kInk, 130)), std::pair(0.9, kWhite)}) {
            const dvec3 a = across * (halfWidth * pixelAt(from));
            const dvec3 b = across * (halfWidth * pixelAt(to));
            quad({from - a, from + a, to + b, to - b}, colour, faded(colour, std::min(colour.a, lastAlpha)));
        }
    }

    void draw(SceneRenderer& renderer) const {
        const SeeThrough blending;
        glDisable(GL_DEPTH_TEST);
        renderer.backdrop().drawStrokes(view_, GL_TRIANGLES, corners_);
        glEnable(GL_DEPTH_TEST);
    }

private:
    const View& view_;
    std::vector<Stroke> corners_;
};

/// The point of a view at a distance along its axis; `share` goes from 0 to 1 across its picture.
dvec3 pointOf(const View& view, const vec2& share, double distance) {
    const Ray ray = view.rayThrough(share * vec2(view.size));
    return dvec3(ray.origin) + dvec3(ray.direction) * distance;
}

}  // namespace

void drawFrustum(SceneRenderer& renderer, const View& observer, const View& culling, double reach) {
    const double apart = glm::distance(observer.eye, culling.eye);
    if (apart < observer.nearDistance) return;  // From its own tip, a frustum's sides have no width.

    const double tip = 0.05 * apart;
    reach = std::max(reach, 4 * tip);
    constexpr std::array kCorners = {vec2(0, 0), vec2(1, 0), vec2(1, 1), vec2(0, 1)};
    const auto corner = [&](int index, double distance) { return pointOf(culling, kCorners[index % 4], distance); };
    Pen pen(observer);
    for (int i = 0; i < 4; ++i) {
        pen.quad({corner(i, 0), corner(i + 1, 0), corner(i + 1, tip), corner(i, tip)}, faded(kWhite, 150),
                 faded(kWhite, 70));
    }
    for (int i = 0; i < 4; ++i) {
        pen.line(corner(i, 0), corner(i, reach), 40);
        pen.line(corner(i, tip), corner(i + 1, tip));
    }
    pen.draw(renderer);
}

void drawMapMarker(SceneRenderer& renderer, const View& map, const View& culling, const dvec3& heading, double reach) {
    Pen pen(map);
    for (const float side : {0.0f, 1.0f})
        pen.line(pointOf(culling, {side, 0.5f}, 0), pointOf(culling, {side, 0.5f}, reach), 60);

    const dvec3 right = glm::cross(heading, renderer.scene().vertical());
    const double unit = pen.pixelAt(culling.eye) * std::max(1.0, map.size.y / 256.0);
    for (const auto& [pixels, colour] : {std::pair(10.0, kInk), std::pair(6.5, kWhite)}) {
        const double size = pixels * unit;
        const dvec3 back = culling.eye - heading * (0.6 * size);
        pen.triangle(culling.eye + heading * (1.2 * size), back - right * (0.8 * size), back + right * (0.8 * size),
                     colour);
    }
    pen.draw(renderer);
}

}  // namespace sightline
