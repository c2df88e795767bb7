#include "render/backdrop.h"

#include <cstddef>

#include "render/scissor.h"
#include "scene/colour.h"

namespace sightline {

dmat4 relativeFromPixelOf(const View& view) {
    dmat4 clipFromPixel(1);
    clipFromPixel[0].x = 2.0 / view.size.x;
    clipFromPixel[1].y = 2.0 / view.size.y;
    clipFromPixel[3] = {-1, -1, 0, 1};
    return glm::inverse(view.clipFromRelative) * clipFromPixel;
}

vec3 groundPlaneOf(const View& view, const dvec3& up) {
    const double eyeAbove = view.groundHeight ? glm::dot(view.eye, up) - *view.groundHeight : 0;
    if (eyeAbove <= 0 || view.orthographic) return vec3(0);
    const dvec4 plane = dvec4(up, eyeAbove) * relativeFromPixelOf(view);
    return dvec3(plane.x, plane.y, plane.w) / -plane.z;
}

vec3 backgroundColour(const Lighting& lighting) {
    return vec3(packSrgb(vec4(lighting.horizon, 1))) / 255.0f;
}

Backdrop::Backdrop(const Scene& scene) : scene_(scene) {
    gl::fill(lines_, scene.lines);
    gl::fill(points_, scene.points);
}

void Backdrop::drawSky(const View& view, bool withGround, const SkyArea& area) {
    if (withGround && !skyAndGround_) skyAndGround_.emplace("screen.vert sky.frag", "SKY GROUND");
    const gl::Program& sky = withGround && skyAndGround_ ? *skyAndGround_ : sky_;
    const dvec2 half = view.orthographic ? dvec2(0.5) : 0.5 * dvec2(view.size) / double{view.focal};
    sky.use();
    sky.set<"right">(vec3(view.camera.right() * half.x));
    sky.set<"top">(vec3(view.camera.up() * half.y));
    glDepthFunc(GL_GEQUAL);
    glDepthMask(GL_FALSE);
    if (area.everywhere()) {
        coverScreen();
    } else {
        glEnable(GL_SCISSOR_TEST);
        area.forEachRect([&](const PixelRect& pixels) {
            scissorTo(pixels);
            coverScreen();
        });
        glDisable(GL_SCISSOR_TEST);
    }
    glDepthMask(GL_TRUE);
    glDepthFunc(GL_GREATER);
}

void Backdrop::drawModelStrokes(const View& view) const {
    if (!scene_.lines.empty()) {
        bindStrokes(view, lines_);
        glDrawArrays(GL_LINES, 0, static_cast<GLsizei>(scene_.lines.size()));
    }
    if (!scene_.points.empty()) {
        bindStrokes(view, points_);
        glPointSize(3);
        glDrawArrays(GL_POINTS, 0, static_cast<GLsizei>(scene_.points.size()));
    }
}

void Backdrop::drawStrokes(const View& view, GLenum mode, std::span<const Stroke> strokes) {
    if (strokes.empty()) return;
    const size_t first = stream_.write(strokes);
    bindStrokes(view, stream_);
    glDisable(GL_CULL_FACE);
    glDrawArrays(mode, static_cast<GLint>(first), static_cast<GLsizei>(strokes.size()));
}

void Backdrop::coverScreen() const {
    glDisable(GL_CULL_FACE);
    glBindVertexArray(noAttributes_);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

void Backdrop::bindStrokes(const View& view, GLuint buffer) const {
    const vec3 eyeHigh(view.eye);
    strokes_.use();
    strokes_.set<"eyeHigh">(eyeHigh);
    strokes_.set<"eyeLow">(vec3(view.eye - dvec3(eyeHigh)));
    glBindVertexArray(strokeArray_);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(Stroke), gl::offset(offsetof(Stroke, position)));
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, sizeof(Stroke), gl::offset(offsetof(Stroke, colour)));
}

}  // namespace sightline
