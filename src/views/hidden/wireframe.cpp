// The picture before any hidden-surface method: every edge of what culling left, drawn by the driver.
#include "base/stopwatch.h"
#include "views/hidden/hidden_views.h"

namespace sightline {
namespace {

class WireframeView : public ViewMethod {
public:
    void draw(const ViewInput& input, gl::Target& target) override {
        const Stopwatch watch;
        SceneRenderer& renderer = input.renderer;
        const Look look = renderer.look();
        renderer.begin(input.view, target, Look::Shaded);
        glClearColor(0.07f, 0.08f, 0.11f, 1);
        glClearDepth(0);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);

        // No face is filled, so the depth test only decides which of two crossing wires lies on top.
        glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
        renderer.draw({input.frame.draws});
        glEnable(GL_FRAMEBUFFER_SRGB);  // Blended surfaces put out linear light.
        renderer.draw({input.frame.draws}, Selection::Blended);
        glDisable(GL_FRAMEBUFFER_SRGB);
        glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
        renderer.backdrop().drawModelStrokes(input.view);
        gl::waitForGpu();

        renderer.begin(input.view, target, look);
        triangles_ = static_cast<double>(input.frame.counts.trianglesDrawn);
        milliseconds_ = watch.milliseconds();
    }

    std::vector<Figure> counts() const override { return {{"time_ms", milliseconds_}, {"triangles", triangles_}}; }

private:
    double milliseconds_ = 0;
    double triangles_ = 0;
};

}  // namespace

std::unique_ptr<ViewMethod> makeWireframeView() {
    return std::make_unique<WireframeView>();
}

}  // namespace sightline
