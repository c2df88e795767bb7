// What the tests of the hidden-surface and hidden-line methods share.
#pragma once

#include <cstdio>
#include <sstream>

#include "measure/view_choice.h"
#include "pipeline/pipeline.h"
#include "scene/build.h"
#include "support/gl_test.h"
#include "support/shapes.h"
#include "views/hidden/tiled_view.h"

namespace sightline::hidden_test {

/// One scene before one camera, through any view.
class Studio {
public:
    explicit Studio(Scene scene) : loaded_(std::move(scene)) { cull("frustum"); }
    explicit Studio(Model model) : Studio(buildScene(std::move(model))) {}

    void cull(const std::string& text) {
        pipeline_ = std::make_unique<Pipeline>(loaded_, parsePipeline(text));
        pipeline_->waitUntilReady();
    }

    Image show(const std::string& text, double budgetMs = 0) {
        method = parseView(text).makeMethod();
        if (auto* tiled = dynamic_cast<TiledView*>(method.get())) tiled->keepOwners();
        return step(budgetMs);
    }

    Image step(double budgetMs) {
        const View view = loaded_.view(camera, size, faces);
        drawAndWait(*pipeline_, view, target_);
        if (method) {
            method->draw({pipeline_->hierarchy(), view, pipeline_->frame(), pipeline_->renderer(), budgetMs}, target_);
        }
        return target_.readImage();
    }

    double count(const std::string& name) const {
        for (const Figure& figure : method->counts()) {
            if (figure.name == name) return figure.value;
        }
        ADD_FAILURE() << "no count " << name;
        return 0;
    }

    World& world() { return loaded_.world(); }

    std::vector<TriangleId> owners() const { return static_cast<const TiledView&>(*method).owners(); }

    /// The share of the pixels in which a method finds the same solid triangle as the driver's Z-buffer.
    double agreement(const std::string& text) {
        show(text);
        return agreement();
    }

    /// The same for the last picture.
    double agreement() {
        const std::vector<TriangleId> found = owners();
        const std::vector<TriangleId> expected = zBufferOwners();
        double same = 0;
        for (size_t i = 0; i < found.size(); ++i) same += found[i] == expected[i] ? 1 : 0;
        return same / static_cast<double>(expected.size());
    }

    Camera camera = Camera::lookingAt({0.1, 0.2, 5}, {0, 0, 0}, UpAxis::Y);
    ivec2 size{200, 150};
    Faces faces = Faces::Auto;
    std::unique_ptr<ViewMethod> method;

private:
    std::vector<TriangleId> zBufferOwners() {
        const View view = loaded_.view(camera, size, faces);
        const std::vector<Draw>& draws = pipeline_->frame().draws;
        std::vector<uint32_t> tags(draws.size());
        for (uint32_t i = 0; i < tags.size(); ++i) tags[i] = i;
        gl::Target items(GL_RG32UI);
        items.resize(size);
        pipeline_->renderer().begin(view, items, Look::Plain);
        glClearDepth(0);
        glClear(GL_DEPTH_BUFFER_BIT);
        glClearBufferuiv(GL_COLOR, 0, std::array<GLuint, 4>{kNone}.data());
        pipeline_->renderer().draw({draws, tags}, Selection::Solid, {"identity.frag"});
        std::vector<glm::uvec2> pixels(size_t{1} * size.x * size.y);
        glReadPixels(0, 0, size.x, size.y, GL_RG_INTEGER, GL_UNSIGNED_INT, pixels.data());

        std::vector<TriangleId> result(pixels.size());
        for (size_t i = 0; i < pixels.size(); ++i) {
            if (pixels[i].x == kNone) continue;
            const Draw& draw = draws[pixels[i].x];
            const uint32_t first = pipeline_->hierarchy().world.clusterOf(draw).firstTriangle;
            uint32_t primitive = 0;
            draw.triangles.forEach([&](uint32_t place) {
                if (primitive++ == pixels[i].y) result[i] = {draw, first + place};
            });
        }
        return result;
    }

    LoadedScene loaded_;
    std::unique_ptr<Pipeline> pipeline_;
    gl::Target target_;
};

/// The share of the pixels whose colours are within a few steps of each other.
inline double likeness(const Image& a, const Image& b) {
    double same = 0;
    for (size_t i = 0; i < a.pixels.size(); ++i) {
        same += maxComponent(glm::abs(ivec3(a.pixels[i]) - ivec3(b.pixels[i]))) <= 4 ? 1 : 0;
    }
    return same / static_cast<double>(a.pixels.size());
}

inline void addColouredTriangle(Model& model, const vec3& a, const vec3& b, const vec3& c) {
    vec4 colour(0.1f, 0.1f, 0.1f, 1);
    colour[static_cast<int>(model.meshes.size() % 3)] = 0.9f;
    const uint32_t material = test::addMaterial(model, colour, Sidedness::Two);
    model.instances.push_back({"triangle", static_cast<uint32_t>(model.meshes.size())});
    model.meshes.push_back({"triangle", {{a}, {b}, {c}}, {{material, {0, 1, 2}}}});
}

/// Each lies with its tip on the base of the next.
inline Model cyclicTriangles() {
    Model model;
    for (int i = 0; i < 3; ++i) {
        const mat3 turn = glm::mat3_cast(glm::angleAxis(glm::radians(120.0f * static_cast<float>(i)), vec3(0, 0, 1)));
        addColouredTriangle(model, turn * vec3(-2, -1.3f, -0.5f), turn * vec3(2.8f, -0.8f, 0.5f),
                            turn * vec3(-2, -0.2f, -0.5f));
    }
    return model;
}

inline Model piercingTriangles() {
    Model model;
    addColouredTriangle(model, {-2, -1.5f, 0}, {2, -1.5f, 0}, {0, 2, 0});
    addColouredTriangle(model, {-2, -1, -1}, {2, 0, 1}, {-2, 1, -1});
    return model;
}

/// Large ones, which nearly all pierce each other.
inline Model heapOfTriangles(int count) {
    Model model;
    const auto corner = [](int n) {
        return 2.5f * glm::sin(vec3(1.3f, 2.9f, 4.7f) * static_cast<float>(n * n % 1009));
    };
    for (int i = 0; i < count; ++i) addColouredTriangle(model, corner(3 * i), corner(3 * i + 1), corner(3 * i + 2));
    return model;
}

/// The length in pixels of the lines of an SVG document.
inline double inkedLength(const std::string& svg) {
    std::istringstream text(svg);
    double length = 0;
    for (std::string line; std::getline(text, line);) {
        dvec2 a;
        dvec2 b;
        if (std::sscanf(line.c_str(), R"(<line x1="%lf" y1="%lf" x2="%lf" y2="%lf"/>)", &a.x, &a.y, &b.x, &b.y) == 4) {
            length += glm::distance(a, b);
        }
    }
    return length;
}

/// The two methods share their lines, but not how they find the hidden parts. Paper is most of a drawing, so the
/// lengths of ink are compared as well.
inline void expectSameLines(Studio& studio) {
    const Image appel = studio.show("hidden-line");
    const double length = inkedLength(studio.method->svg());
    EXPECT_LE(studio.count("recounts"), 0.001 * studio.count("lines"));
    EXPECT_GE(likeness(studio.show("roberts"), appel), 0.999);
    EXPECT_NEAR(inkedLength(studio.method->svg()), length, 0.002 * length);
}

/// It looks down -Z, and a unit is 20 pixels.
inline Camera draughtsman() {
    return {.position = {0, 0, 9}, .orthographicHeight = 7.5};
}

class HiddenViews : public test::GlTest {};

}  // namespace sightline::hidden_test
