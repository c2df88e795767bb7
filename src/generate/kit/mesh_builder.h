// The shapes that the built-in scenes are modelled from. All of them face outwards.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "scene/model.h"

namespace sightline::generate {

inline constexpr float kTurn = static_cast<float>(2 * kPi);
inline constexpr vec3 kUp{0, 1, 0};

/// The white materials that newModel() starts with; the colour is in the vertices.
inline constexpr uint32_t kMatte = 0;
inline constexpr uint32_t kGlowing = 1;
inline constexpr uint32_t kClearGlass = 2;

Model newModel(const std::string& name);

/// Adds the image and a white, one-sided material that shows it, and returns the material.
uint32_t addTexture(Model& model, Image image, bool unlit = false);

uint32_t addMesh(Model& model, ModelMesh mesh);

/// The linear colour of 0xRRGGBB.
vec3 rgb(uint32_t srgb);

/// A plan is the ground seen from above: its x is the world's x, its y the world's -z.
inline vec3 fromPlan(const vec2& point, float height = 0) {
    return {point.x, height, -point.y};
}

/// The unit vector at an angle in radians, anticlockwise from x.
vec2 heading(float angle);

/// Scales, turns by `yaw` (anticlockwise on the plan), and moves to `position`. Quarter turns are exact.
mat4 pose(const vec3& position, float yaw = 0, const vec3& scale = vec3(1));

/// A regular polygon on the plan, with a side facing x.
std::vector<vec2> regularPolygon(int sides, float radius);

/// Where `count` equal parts of [0, 1] meet: 0 for index 0, 1 for index `count`.
inline float share(int index, int count) {
    return static_cast<float>(index) / static_cast<float>(count);
}

class MeshBuilder {
public:
    explicit MeshBuilder(std::string name) { mesh_.name = std::move(name); }

    /// Sets the colour and material of the shapes that follow.
    MeshBuilder& paint(const vec3& colour, uint32_t material = kMatte);

    /// Sets the space, rigid or evenly scaled, in which the shapes that follow are given.
    void setFrame(const mat4& frame) { frame_ = frame; }
    const mat4& frame() const { return frame_; }

    uint32_t vertex(const vec3& position, const vec3& normal, const vec2& uv = vec2(0));
    void triangle(uint32_t a, uint32_t b, uint32_t c);

    /// Flat and convex, anticlockwise from its front.
    void polygon(const std::vector<vec3>& corners);

    /// A rectangle at depth `z` that faces +z. Its colour is multiplied by `topTint` towards its top.
    void panel(const vec2& min, const vec2& max, float z, const vec3& topTint = vec3(1));

    /// A surface through point(u, v) for u and v in [0, 1], smoothly shaded. From its front, u runs right and v up.
    void sheet(int columns, int rows, const std::function<vec3(float, float)>& point);

    void box(const vec3& min, const vec3& max);

    /// A box that stands on `foot`, the centre of its underside.
    void block(const vec3& foot, const vec3& size);

    /// A box that juts out from the wall z = 0, and so needs no back.
    void ledge(const vec2& min, const vec2& max, float depth);

    /// A box with its twelve edges cut off by `bevel`, shaded as if they were round.
    void cushion(const vec3& min, const vec3& max, float bevel);

    /// The solid swept by a flat convex polygon, of either winding, as it moves by `offset`.
    void prism(std::vector<vec3> base, const vec3& offset);

    /// A closed, flat-shaded solid over a convex, anticlockwise plan. `profile` holds (outset, height), going up.
    void loft(const std::vector<vec2>& plan, const std::vector<vec2>& profile);

    /// A round solid about the vertical through `foot`. `profile` holds (radius, height), going up the outside.
    void lathe(const vec3& foot, const std::vector<vec2>& profile, int sides);

    /// An open-ended round bar along a path that lies in one plane.
    void tube(const std::vector<vec3>& path, float radius, int sides);

    void ball(const vec3& centre, const vec3& radii, int rings);

    /// The vertices so far, in the mesh's space, for shading and texturing.
    std::vector<ModelVertex>& vertices() { return mesh_.vertices; }

    /// Darkens what is near y = 0 to `least`, fading out at `height`: the ground hides half the sky there.
    void darkenFoot(float height, float least);

    ModelMesh finish();

private:
    void quad(uint32_t a, uint32_t b, uint32_t c, uint32_t d);
    void boxFaces(const vec3& min, const vec3& max, bool back);

    ModelMesh mesh_;
    mat4 frame_{1};
    vec3 colour_{1};
    uint32_t material_ = kMatte;
};

}  // namespace sightline::generate
