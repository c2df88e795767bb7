#include "gl/headless.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <array>
#include <string_view>
#include <vector>

#include "base/error.h"
#include "gl/driver.h"

namespace sightline::gl {
namespace {

bool offers(const char* extensions, std::string_view name) {
    return extensions != nullptr && std::string_view(extensions).find(name) != std::string_view::npos;
}

/// The displays worth trying, best first: real GPUs, then whatever Mesa has, then the system's choice.
std::vector<EGLDisplay> candidateDisplays() {
    std::vector<EGLDisplay> displays;
    const char* extensions = eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS);
    const auto queryDevices = reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
    const auto describe =
        reinterpret_cast<PFNEGLQUERYDEVICESTRINGEXTPROC>(eglGetProcAddress("eglQueryDeviceStringEXT"));
    if (offers(extensions, "EGL_EXT_platform_device") && queryDevices != nullptr && describe != nullptr) {
        std::array<EGLDeviceEXT, 16> devices{};
        EGLint count = 0;
        queryDevices(devices.size(), devices.data(), &count);
        for (EGLint i = 0; i < count; ++i) {
            if (offers(describe(devices[i], EGL_EXTENSIONS), "EGL_MESA_device_software")) continue;
            displays.push_back(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[i], nullptr));
        }
    }
    if (offers(extensions, "EGL_MESA_platform_surfaceless")) {
        displays.push_back(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr));
    }
    displays.push_back(eglGetDisplay(EGL_DEFAULT_DISPLAY));
    return displays;
}

}  // namespace

HeadlessContext::HeadlessContext() {
    for (EGLDisplay display : candidateDisplays()) {
        if (!open(display)) continue;
        startDriver(eglGetProcAddress);
        return;
    }
    throw GlError(
        "no usable OpenGL: EGL could not make a 3.3 core context. Install a graphics driver, or Mesa's software one "
        "(Debian: libegl-mesa0 and libgl1-mesa-dri)");
}

HeadlessContext::~HeadlessContext() {
    eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display_, context_);
    // The display belongs to the process. Terminating it unloads the driver, whose globals then look like leaks.
}

bool HeadlessContext::open(void* display) {
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) == EGL_FALSE) return false;
    const std::array<EGLint, 5> wanted = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_SURFACE_TYPE, 0, EGL_NONE};
    EGLConfig config = nullptr;
    EGLint configs = 0;
    eglBindAPI(EGL_OPENGL_API);
    eglChooseConfig(display, wanted.data(), &config, 1, &configs);

    // Some drivers give exactly the version that is asked for, so the newest comes first.
    for (const EGLint version : {45, 43, 33}) {
        const std::array<EGLint, 9> attributes = {EGL_CONTEXT_MAJOR_VERSION,
                                                  version / 10,
                                                  EGL_CONTEXT_MINOR_VERSION,
                                                  version % 10,
                                                  EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                                  EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                                  EGL_CONTEXT_OPENGL_DEBUG,
                                                  debugRequested() ? EGL_TRUE : EGL_FALSE,
                                                  EGL_NONE};
        context_ = eglCreateContext(display, configs > 0 ? config : EGL_NO_CONFIG_KHR, nullptr, attributes.data());
        if (context_ == EGL_NO_CONTEXT) continue;
        if (eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context_) == EGL_TRUE) {
            display_ = display;
            return true;
        }
        eglDestroyContext(display, context_);
    }
    eglTerminate(display);
    return false;
}

}  // namespace sightline::gl
