#include "gl/driver.h"

#include <fmt/format.h>
#include <glad/gl.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/error.h"
#include "gl/driver_threads.h"
#include "platform/this_process.h"

namespace sightline::gl {
namespace {

Driver current;
std::vector<std::string> complaints;

/// Those of the latest flushes, oldest first. They go with their context.
std::array<GLsync, kMostSoftwareFlushes> flushFences;

int integer(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

std::string text(GLenum name) {
    const GLubyte* value = glGetString(name);
    return value != nullptr ? reinterpret_cast<const char*>(value) : "";
}

void GLAD_API_PTR onDebugMessage(GLenum /*source*/, GLenum /*type*/, GLuint /*id*/, GLenum severity, GLsizei /*length*/,
                                 const GLchar* message, const void* /*user*/) {
    if (severity == GL_DEBUG_SEVERITY_NOTIFICATION || complaints.size() >= 100) return;
    complaints.emplace_back(message);
    fmt::print(stderr, "OpenGL: {}\n", message);
}

}  // namespace

void startDriver(Function (*getProcAddress)(const char*)) {
    if (gladLoadGL(getProcAddress) == 0) throw GlError("the OpenGL driver's functions could not be loaded");
    flushFences = {};
    forgetDriverThreads();
    current = {.renderer = text(GL_RENDERER), .version = text(GL_VERSION)};
    if (GLAD_GL_VERSION_3_3 == 0) {
        throw GlError(fmt::format("OpenGL 3.3 is needed, but {} offers {}", current.renderer, current.version));
    }

    current.software =
        std::ranges::any_of(std::array{"llvmpipe", "softpipe", "SwiftShader", "Software"},
                            [](const char* name) { return current.renderer.find(name) != std::string::npos; });
    current.compute = GLAD_GL_VERSION_4_3 != 0;
    current.multiDrawIndirect =
        GLAD_GL_VERSION_4_3 != 0 ||
        (GLAD_GL_ARB_multi_draw_indirect != 0 && GLAD_GL_ARB_draw_indirect != 0 && GLAD_GL_ARB_base_instance != 0);
    // With zink over lavapipe, in Mesa 25.0, the multi-draws that follow one with such a count draw nothing.
    const bool lavapipe = current.software && current.renderer.starts_with("zink");
    current.indirectCount = GLAD_GL_ARB_indirect_parameters != 0 && !lavapipe;
    current.persistentBuffers = GLAD_GL_VERSION_4_4 != 0 || GLAD_GL_ARB_buffer_storage != 0;
    current.clipControl = GLAD_GL_VERSION_4_5 != 0 || GLAD_GL_ARB_clip_control != 0;
    // Some drivers report more bits than they use for every primitive; fewer only widens the margins.
    current.subPixelBits = std::clamp(integer(GL_SUBPIXEL_BITS), 4, 8);
    if (platform::variable("SIGHTLINE_SUBPIXEL_BITS") == "4") current.subPixelBits = 4;
    current.snapsToNearest = current.renderer.starts_with("llvmpipe") && current.subPixelBits == 8;
    current.maxTextureSize = integer(GL_MAX_TEXTURE_SIZE);
    std::array<GLint, 2> viewport{};
    glGetIntegerv(GL_MAX_VIEWPORT_DIMS, viewport.data());
    current.maxTargetSize = std::min({current.maxTextureSize, viewport[0], viewport[1]});
    if (GLAD_GL_EXT_texture_filter_anisotropic != 0) {
        glGetFloatv(GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT, &current.maxAnisotropy);
    }

    if (debugRequested() && (GLAD_GL_VERSION_4_3 != 0 || GLAD_GL_KHR_debug != 0)) {
        glEnable(GL_DEBUG_OUTPUT);
        glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
        glDebugMessageCallback(onDebugMessage, nullptr);
    }
    if (current.clipControl) glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    glDisable(GL_DITHER);
    glDisable(GL_MULTISAMPLE);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
}

const Driver& driver() {
    return current;
}

void startSoftwareDrawing() {
    if (!driver().software) return;
    if (GLsync oldest = flushFences.front()) {
        constexpr GLuint64 kMinute = 60'000'000'000;
        if (glClientWaitSync(oldest, 0, 0) == GL_TIMEOUT_EXPIRED) {
            const CallerScope waiting(CallerRole::Waiting);
            glClientWaitSync(oldest, 0, kMinute);
        }
        glDeleteSync(oldest);
    }
    placeDriverThreads();
    *std::shift_left(flushFences.begin(), flushFences.end(), 1) = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glFlush();
}

bool debugRequested() {
    return platform::variable("SIGHTLINE_GL_DEBUG").has_value();
}

std::vector<std::string> takeComplaints() {
    // A lost context reports its error for ever, so the loop has a bound.
    for (int i = 0; i < 16; ++i) {
        const GLenum error = glGetError();
        if (error == GL_NO_ERROR) break;
        complaints.push_back(fmt::format("error 0x{:04x}", error));
    }
    return std::exchange(complaints, {});
}

}  // namespace sightline::gl
