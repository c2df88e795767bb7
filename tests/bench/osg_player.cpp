#include "osg_player.h"

#include <EGL/egl.h>

#include <osgViewer/Viewer>

#include "base/error.h"
#include "base/stopwatch.h"
#include "osg_graph.h"

namespace sightline {
namespace {

/// OpenSceneGraph's query nodes draw quads, which a core context lacks. While this lives, its context is the current
/// one.
class CompatibilityContext {
public:
    explicit CompatibilityContext(const ivec2& size) {
        const std::array<EGLint, 9> wanted = {EGL_RENDERABLE_TYPE,
                                              EGL_OPENGL_BIT,
                                              EGL_SURFACE_TYPE,
                                              EGL_PBUFFER_BIT,
                                              EGL_ALPHA_SIZE,
                                              8,
                                              EGL_DEPTH_SIZE,
                                              24,
                                              EGL_NONE};
        const std::array<EGLint, 5> extent = {EGL_WIDTH, size.x, EGL_HEIGHT, size.y, EGL_NONE};
        EGLConfig config = nullptr;
        EGLint configs = 0;
        eglChooseConfig(display_, wanted.data(), &config, 1, &configs);
        surface_ = eglCreatePbufferSurface(display_, config, extent.data());
        context_ = eglCreateContext(display_, config, EGL_NO_CONTEXT, nullptr);
        if (context_ == EGL_NO_CONTEXT || eglMakeCurrent(display_, surface_, surface_, context_) == EGL_FALSE) {
            throw GlError("EGL could not make a compatibility context for OpenSceneGraph");
        }
    }
    CompatibilityContext(const CompatibilityContext&) = delete;
    CompatibilityContext& operator=(const CompatibilityContext&) = delete;
    ~CompatibilityContext() {
        eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, before_);
        eglDestroyContext(display_, context_);
        eglDestroySurface(display_, surface_);
    }

private:
    EGLDisplay display_ = eglGetCurrentDisplay();
    EGLContext before_ = eglGetCurrentContext();
    EGLSurface surface_ = EGL_NO_SURFACE;
    EGLContext context_ = EGL_NO_CONTEXT;
};

/// The same near plane as Sightline's, and a far plane behind the whole scene.
void aim(osg::Camera& camera, const View& view, const Scene& scene) {
    const double far = 2 * (glm::distance(view.eye, dvec3(scene.bounds.centre())) + glm::length(scene.bounds.size()));
    camera.setProjectionMatrixAsPerspective(view.camera.fovDegrees, 1.0 * view.size.x / view.size.y, view.nearDistance,
                                            far);
    dmat4 eyeFromWorld = glm::mat4_cast(glm::conjugate(view.camera.rotation));
    eyeFromWorld[3] = eyeFromWorld * dvec4(-view.eye, 1);
    camera.setViewMatrix(osg::Matrixd(&eyeFromWorld[0].x));
}

Image readPicture(const ivec2& size) {
    Image image{"", size.x, size.y, std::vector<u8vec4>(size_t{1} * size.x * size.y)};
    for (int y = 0; y < size.y; ++y) {
        glReadPixels(0, size.y - 1 - y, size.x, 1, GL_RGBA, GL_UNSIGNED_BYTE, &image.pixels[size_t{1} * y * size.x]);
    }
    return image;
}

}  // namespace

OsgPass playInOsg(const Scene& scene, const vec3& toSun, const vec3& background, std::span<const View> views,
                  size_t warmUpFrames, const OsgQueries& queries) {
    const ivec2 size = views.front().size;
    const CompatibilityContext context(size);
    osgViewer::Viewer viewer;
    viewer.setUpViewerAsEmbeddedInWindow(0, 0, size.x, size.y);
    viewer.setLightingMode(osg::View::NO_LIGHT);
    viewer.setReleaseContextAtEndOfFrameHint(false);
    viewer.setSceneData(makeOsgGraph(scene, queries));

    // Its culling modes stay as they come, with the small-feature culling that Sightline would call lossy.
    osg::Camera& camera = *viewer.getCamera();
    camera.setComputeNearFarMode(osg::CullSettings::DO_NOT_COMPUTE_NEAR_FAR);
    camera.setClearColor({background.r, background.g, background.b, 1});
    osg::Uniform& sun = *camera.getOrCreateStateSet()->getOrCreateUniform("toSun", osg::Uniform::FLOAT_VEC3);

    OsgPass pass;
    for (size_t step = 0; step < warmUpFrames + views.size(); ++step) {
        const View& view = views[std::max(step, warmUpFrames) - warmUpFrames];
        const vec3 sunFromEye = glm::conjugate(view.camera.rotation) * dvec3(toSun);
        sun.set(osg::Vec3(sunFromEye.x, sunFromEye.y, sunFromEye.z));
        aim(camera, view, scene);

        const Stopwatch watch;
        viewer.frame();
        glFinish();
        if (step >= warmUpFrames) pass.frameMs.push_back(watch.milliseconds());
    }
    pass.lastPicture = readPicture(size);
    return pass;
}

}  // namespace sightline
