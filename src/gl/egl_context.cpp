#include "gl/egl_context.h"

#ifdef SIGHTLINE_HAS_EGL

// Xlib's macros would reach the other files of this folder.
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <array>
#include <string_view>

#include "base/error.h"
#include "gl/driver.h"

namespace sightline::gl {
namespace {

bool offers(const char* extensions, std::string_view name) {
    return extensions != nullptr && std::string_view(extensions).find(name) != std::string_view::npos;
}

EGLContext makeCurrentContext(EGLDisplay display) {
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) == EGL_FALSE) return EGL_NO_CONTEXT;
    const std::array<EGLint, 5> wanted = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_SURFACE_TYPE, 0, EGL_NONE};
    EGLConfig config = nullptr;
    EGLint configs = 0;
    eglBindAPI(EGL_OPENGL_API);
    eglChooseConfig(display, wanted.data(), &config, 1, &configs);

    for (const int version : kWantedVersions) {
        const std::array<EGLint, 9> attributes = {EGL_CONTEXT_MAJOR_VERSION,
                                                  version / 10,
                                                  EGL_CONTEXT_MINOR_VERSION,
                                                  version % 10,
                                                  EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                                  EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                                  EGL_CONTEXT_OPENGL_DEBUG,
                                                  debugRequested() ? EGL_TRUE : EGL_FALSE,
                                                  EGL_NONE};
        EGLContext context =
            eglCreateContext(display, configs > 0 ? config : EGL_NO_CONFIG_KHR, nullptr, attributes.data());
        if (context == EGL_NO_CONTEXT) continue;
        if (eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) == EGL_TRUE) return context;
        eglDestroyContext(display, context);
    }
    eglTerminate(display);
    return EGL_NO_CONTEXT;
}

ContextMaker makerFor(EGLDisplay display) {
    return [display] {
        EGLContext made = makeCurrentContext(display);
        if (made == EGL_NO_CONTEXT) throw GlError("EGL could not make a 3.3 core context");
        // The display belongs to the process. Terminating it unloads the driver, whose globals then look like leaks.
        AnyContext context(made, [display](EGLContext old) {
            eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
            eglDestroyContext(display, old);
        });
        startDriver(eglGetProcAddress);
        return context;
    };
}

}  // namespace

EglDisplays findEglDisplays() {
    EglDisplays displays;
    const char* extensions = eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS);
    const auto queryDevices = reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
    const auto describe =
        reinterpret_cast<PFNEGLQUERYDEVICESTRINGEXTPROC>(eglGetProcAddress("eglQueryDeviceStringEXT"));
    if (offers(extensions, "EGL_EXT_platform_device") && queryDevices != nullptr && describe != nullptr) {
        std::array<EGLDeviceEXT, 16> devices{};
        EGLint count = 0;
        queryDevices(devices.size(), devices.data(), &count);
        for (EGLint i = 0; i < count; ++i) {
            const bool software = offers(describe(devices[i], EGL_EXTENSIONS), "EGL_MESA_device_software");
            (software ? displays.software : displays.gpus)
                .push_back(makerFor(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[i], nullptr)));
        }
    }
    if (offers(extensions, "EGL_MESA_platform_surfaceless")) {
        displays.defaults.push_back(
            makerFor(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr)));
    }
    displays.defaults.push_back(makerFor(eglGetDisplay(EGL_DEFAULT_DISPLAY)));
    return displays;
}

}  // namespace sightline::gl

#else

sightline::gl::EglDisplays sightline::gl::findEglDisplays() {
    return {};
}

#endif
