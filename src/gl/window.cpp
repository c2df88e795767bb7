#include "gl/window.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include <algorithm>

#include "base/error.h"
#include "gl/driver.h"
#include "gl/driver_threads.h"

#ifdef __SANITIZE_ADDRESS__
/// glfwTerminate() unloads the driver, whose globals would then look like leaks.
extern "C" int dlclose(void* /*library*/) {
    return 0;
}
#endif

namespace sightline::gl {
namespace {

static_assert(key::kEscape == GLFW_KEY_ESCAPE && key::kDelete == GLFW_KEY_DELETE && key::kUp == GLFW_KEY_UP &&
              key::kEnd == GLFW_KEY_END && key::kF12 == GLFW_KEY_F12 && key::kPadEnter == GLFW_KEY_KP_ENTER &&
              key::kRightControl == GLFW_KEY_RIGHT_CONTROL && key::kCount == GLFW_KEY_LAST + 1);

std::string lastError() {
    const char* text = nullptr;
    glfwGetError(&text);
    return text != nullptr ? text : "no reason given";
}

GLFWwindow* create(const ivec2& size, Window::Showing showing) {
    glfwWindowHint(GLFW_VISIBLE, showing == Window::Showing::Visible ? GLFW_TRUE : GLFW_FALSE);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_OPENGL_DEBUG_CONTEXT, debugRequested() ? GLFW_TRUE : GLFW_FALSE);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "Sightline");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "sightline");
#ifdef GLFW_WAYLAND_APP_ID
    glfwWindowHintString(GLFW_WAYLAND_APP_ID, "sightline");  // The desktop finds sightline.desktop by it.
#endif
    // Frames are drawn into a Target, so the window needs only colour.
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);

    for (const int version : kWantedVersions) {
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, version / 10);
        glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, version % 10);
        if (GLFWwindow* window = glfwCreateWindow(size.x, size.y, "Sightline", nullptr, nullptr)) return window;
    }
    return nullptr;
}

/// The monitor under a point of the desktop, else the primary one, which may be null.
GLFWmonitor* monitorAt(const ivec2& point) {
    int count = 0;
    GLFWmonitor** monitors = glfwGetMonitors(&count);
    for (int i = 0; i < count; ++i) {
        ivec2 corner(0);
        glfwGetMonitorPos(monitors[i], &corner.x, &corner.y);
        const GLFWvidmode* mode = glfwGetVideoMode(monitors[i]);
        const ivec2 inside = point - corner;
        if (mode != nullptr && inside.x >= 0 && inside.y >= 0 && inside.x < mode->width && inside.y < mode->height) {
            return monitors[i];
        }
    }
    return glfwGetPrimaryMonitor();
}

/// How many pixels one of the desktop's units is: above 1 on Wayland and macOS, 1 on X11 at any scale.
float pixelsPerUnit(GLFWwindow* window) {
    int units = 0;
    int pixels = 0;
    glfwGetWindowSize(window, &units, nullptr);
    glfwGetFramebufferSize(window, &pixels, nullptr);
    return units > 0 && pixels > 0 ? static_cast<float>(pixels) / static_cast<float>(units) : 1;
}

Event press(Event::Kind kind, int code, int action, int modifiers) {
    return {kind, code, action == GLFW_PRESS, (modifiers & GLFW_MOD_SHIFT) != 0,
            (modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_SUPER)) != 0};
}

}  // namespace

bool Window::available() {
    glfwInitHint(GLFW_COCOA_CHDIR_RESOURCES, GLFW_FALSE);  // The command line's paths must keep their meaning.
    return glfwInit() == GLFW_TRUE;
}

Window::Window(const ivec2& size, Showing showing) {
    if (!available()) throw GlError("there is no display to open a window on: " + lastError());
    window_ = create(size, showing);
    try {
        if (window_ == nullptr) {
            throw GlError("no usable OpenGL: the display could not make a 3.3 core context (" + lastError() +
                          "). Install a graphics driver, or Mesa's software one (Debian: libgl1-mesa-dri)");
        }
        glfwMakeContextCurrent(window_);
        startDriver(glfwGetProcAddress);
    } catch (...) {
        glfwTerminate();
        throw;
    }
    listen();
}

Window::~Window() {
    glfwTerminate();
}

void Window::record(GLFWwindow* window, Event event) {
    static_cast<Window*>(glfwGetWindowUserPointer(window))->incoming_.push_back(std::move(event));
}

void Window::listen() {
    glfwSetWindowUserPointer(window_, this);
    glfwSetKeyCallback(window_, [](GLFWwindow* window, int code, int /*scanCode*/, int action, int modifiers) {
        if (code >= 0 && action != GLFW_REPEAT) record(window, press(Event::Kind::Key, code, action, modifiers));
    });
    glfwSetCharCallback(window_, [](GLFWwindow* window, unsigned codePoint) {
        record(window, {Event::Kind::Character, static_cast<int>(codePoint)});
    });
    glfwSetMouseButtonCallback(window_, [](GLFWwindow* window, int button, int action, int modifiers) {
        if (button < kButtonCount) record(window, press(Event::Kind::Button, button, action, modifiers));
    });
    glfwSetCursorPosCallback(window_, [](GLFWwindow* window, double x, double y) {
        record(window, {.kind = Event::Kind::Pointer, .value = vec2(x, y) * pixelsPerUnit(window)});
    });
    glfwSetScrollCallback(window_, [](GLFWwindow* window, double x, double y) {
        record(window, {.kind = Event::Kind::Wheel, .value = vec2(x, y)});
    });
    const auto damage = [](GLFWwindow* window, auto... /*how*/) { record(window, {Event::Kind::Damage}); };
    glfwSetWindowRefreshCallback(window_, damage);
    glfwSetWindowIconifyCallback(window_, damage);
    glfwSetFramebufferSizeCallback(window_, damage);
    glfwSetWindowContentScaleCallback(window_, damage);
    glfwSetDropCallback(window_, [](GLFWwindow* window, int count, const char** files) {
        record(window, {.kind = Event::Kind::Drop, .files = {files, files + count}});
    });
}

const std::vector<Event>& Window::poll(double waitSeconds) {
    if (waitSeconds > 0) {
        glfwWaitEventsTimeout(waitSeconds);
    } else {
        glfwPollEvents();
    }
    events_.swap(incoming_);
    incoming_.clear();
    return events_;
}

void Window::swap() {
    const CallerScope waiting(CallerRole::Waiting);
    glfwSwapBuffers(window_);
}

bool Window::closed() const {
    return glfwWindowShouldClose(window_) == GLFW_TRUE;
}

ivec2 Window::pixels() const {
    ivec2 size(0);
    if (glfwGetWindowAttrib(window_, GLFW_ICONIFIED) == GLFW_FALSE) glfwGetFramebufferSize(window_, &size.x, &size.y);
    return glm::min(size, driver().maxTargetSize);
}

ivec2 Window::windowedSize() const {
    ivec2 size = windowedSize_;
    if (glfwGetWindowMonitor(window_) == nullptr) glfwGetWindowSize(window_, &size.x, &size.y);
    // As the constructor takes it: before the display's scale.
    return glm::round(vec2(size) * pixelsPerUnit(window_) / scale());
}

float Window::scale() const {
    float scale = 1;
    glfwGetWindowContentScale(window_, &scale, nullptr);
    return scale > 0 ? std::clamp(scale, 0.5f, 4.0f) : 1;
}

void Window::setTitle(const std::string& title) {
    if (title == title_) return;
    title_ = title;
    glfwSetWindowTitle(window_, title_.c_str());
}

void Window::setVsync(bool on) {
    if (swapInterval_ == int{on}) return;
    swapInterval_ = int{on};
    glfwSwapInterval(swapInterval_);
}

void Window::setFullScreen(bool on) {
    if (on == (glfwGetWindowMonitor(window_) != nullptr)) return;
    if (on) {
        glfwGetWindowPos(window_, &windowedPlace_.x, &windowedPlace_.y);
        glfwGetWindowSize(window_, &windowedSize_.x, &windowedSize_.y);
        GLFWmonitor* monitor = monitorAt(windowedPlace_ + windowedSize_ / 2);
        const GLFWvidmode* mode = monitor != nullptr ? glfwGetVideoMode(monitor) : nullptr;
        if (mode != nullptr) glfwSetWindowMonitor(window_, monitor, 0, 0, mode->width, mode->height, mode->refreshRate);
    } else {
        glfwSetWindowMonitor(window_, nullptr, windowedPlace_.x, windowedPlace_.y, windowedSize_.x, windowedSize_.y, 0);
    }
    swapInterval_ = -1;  // Some drivers forget it here.
}

void Window::setClipboard(const std::string& text) {
    glfwSetClipboardString(window_, text.c_str());
}

std::string Window::clipboard() const {
    const char* text = glfwGetClipboardString(window_);
    return text != nullptr ? text : "";
}

std::string Window::printedOn(int key) {
    // Without a window GLFW is not started, and answers null.
    const char* name = glfwGetKeyName(key, 0);
    return name != nullptr ? name : "";
}

}  // namespace sightline::gl
