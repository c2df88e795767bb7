// A window with a current OpenGL context. This is the only place that knows GLFW.
#pragma once

#include <string>
#include <vector>

#include "geometry/math.h"

struct GLFWwindow;

namespace sightline::gl {

/// A key is a place on the keyboard, whatever the layout. Letters and digits are the ASCII capitals of a US keyboard.
namespace key {
inline constexpr int kSpace = ' ', kEscape = 256, kEnter = 257, kTab = 258, kBackspace = 259, kDelete = 261;
inline constexpr int kRight = 262, kLeft = 263, kDown = 264, kUp = 265, kHome = 268, kEnd = 269;
inline constexpr int kF1 = 290, kF2 = 291, kF5 = 294, kF11 = 300, kF12 = 301, kPadEnter = 335;
inline constexpr int kLeftShift = 340, kLeftControl = 341, kRightShift = 344, kRightControl = 345;
inline constexpr int kCount = 349;
}  // namespace key

enum MouseButton : uint8_t { kLeftButton, kRightButton, kMiddleButton, kButtonCount };

struct Event {
    /// After `Damage`, the window has to be drawn anew: it was uncovered or restored, or has a new size or scale.
    enum class Kind : uint8_t { Key, Character, Button, Pointer, Wheel, Drop, Damage };

    Kind kind = Kind::Key;
    int code = 0;  ///< The key, the code point or the button.
    bool down = false;
    bool shift = false;
    bool control = false;
    vec2 value{0};  ///< The pointer in pixels from the top left, or the wheel's notches.
    std::vector<std::string> files;
};

class Window {
public:
    /// Whether there is a display to open one on.
    static bool available();

    enum class Showing : uint8_t { Visible, Hidden };

    /// Throws GlError.
    explicit Window(const ivec2& size, Showing showing = Showing::Visible);
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window();

    /// All that happened since the last call, in order. With `waitSeconds`, it sleeps that long if nothing did.
    const std::vector<Event>& poll(double waitSeconds = 0);
    void swap();

    bool closed() const;
    ivec2 pixels() const;  ///< Zero while it is minimised.
    ivec2 windowedSize() const;
    float scale() const;  ///< Of the display: 2 where things should be twice as many pixels wide.

    // These do nothing if nothing changes.
    void setTitle(const std::string& title);
    void setVsync(bool on);
    void setFullScreen(bool on);

    void setClipboard(const std::string& text);
    std::string clipboard() const;

    /// What the user's layout prints on a key, or nothing for a key that prints nothing.
    static std::string printedOn(int key);

private:
    void listen();
    static void record(GLFWwindow* window, Event event);

    GLFWwindow* window_ = nullptr;
    std::vector<Event> incoming_;
    std::vector<Event> events_;
    std::string title_;
    int swapInterval_ = -1;
    ivec2 windowedPlace_{0};
    ivec2 windowedSize_{0};
};

}  // namespace sightline::gl
