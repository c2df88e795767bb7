#include "ui/imgui_versions.h"

#include <array>
#include <utility>

namespace sightline::ui {
namespace {

#if IMGUI_VERSION_NUM >= 18700
constexpr ImGuiKey kImGuiPadEnter = ImGuiKey_KeypadEnter;
#else
constexpr ImGuiKey kImGuiPadEnter = ImGuiKey_KeyPadEnter;
#endif

/// The keys that editing text needs.
constexpr std::array<std::pair<ImGuiKey, int>, 14> kEditingKeys = {{{ImGuiKey_LeftArrow, gl::key::kLeft},
                                                                    {ImGuiKey_RightArrow, gl::key::kRight},
                                                                    {ImGuiKey_Home, gl::key::kHome},
                                                                    {ImGuiKey_End, gl::key::kEnd},
                                                                    {ImGuiKey_Delete, gl::key::kDelete},
                                                                    {ImGuiKey_Backspace, gl::key::kBackspace},
                                                                    {ImGuiKey_Enter, gl::key::kEnter},
                                                                    {kImGuiPadEnter, gl::key::kPadEnter},
                                                                    {ImGuiKey_Escape, gl::key::kEscape},
                                                                    {ImGuiKey_A, 'A'},
                                                                    {ImGuiKey_C, 'C'},
                                                                    {ImGuiKey_V, 'V'},
                                                                    {ImGuiKey_X, 'X'},
                                                                    {ImGuiKey_Z, 'Z'}}};

#if IMGUI_VERSION_NUM >= 18700

void prepareInput(ImGuiIO& io) {
    io.ConfigInputTrickleEventQueue = false;  // The overlay is laid out after each press and each release.
}

void sendEvent(ImGuiIO& io, const gl::Event& event, bool control, bool shift) {
    using Kind = gl::Event::Kind;
#if IMGUI_VERSION_NUM >= 18900
    io.AddKeyEvent(ImGuiMod_Ctrl, control);
    io.AddKeyEvent(ImGuiMod_Shift, shift);
#else
    io.AddKeyEvent(ImGuiKey_ModCtrl, control);
    io.AddKeyEvent(ImGuiKey_ModShift, shift);
#endif
    for (const auto& [use, key] : kEditingKeys) {
        if (event.kind == Kind::Key && event.code == key) io.AddKeyEvent(use, event.down);
    }
    if (event.kind == Kind::Button) io.AddMouseButtonEvent(event.code, event.down);
    if (event.kind == Kind::Pointer) io.AddMousePosEvent(event.value.x, event.value.y);
    if (event.kind == Kind::Wheel) io.AddMouseWheelEvent(0, event.value.y);
}

#else

void prepareInput(ImGuiIO& io) {
    for (const auto& [use, key] : kEditingKeys) io.KeyMap[use] = key;
}

void sendEvent(ImGuiIO& io, const gl::Event& event, bool control, bool shift) {
    using Kind = gl::Event::Kind;
    io.KeyCtrl = control;
    io.KeyShift = shift;
    if (event.kind == Kind::Key) io.KeysDown[event.code] = event.down;
    if (event.kind == Kind::Button) io.MouseDown[event.code] = event.down;
    if (event.kind == Kind::Pointer) io.MousePos = {event.value.x, event.value.y};
    if (event.kind == Kind::Wheel) io.MouseWheel += event.value.y;
}

#endif

}  // namespace

ImGuiInput::ImGuiInput(gl::Window* window) : window_(window) {
    ImGuiIO& io = ImGui::GetIO();
    io.ConfigMacOSXBehaviors = false;  // An event's `control` stands for the Command key already.
    prepareInput(io);
#if IMGUI_VERSION_NUM >= 19120
    io.ConfigDebugHighlightIdConflicts = false;  // It opens a window that is meant for programmers.
#endif
    if (window_ == nullptr) return;
#if IMGUI_VERSION_NUM >= 19110
    ImGuiPlatformIO& host = ImGui::GetPlatformIO();
    host.Platform_ClipboardUserData = this;
    host.Platform_SetClipboardTextFn = [](ImGuiContext* /*context*/, const char* text) {
        static_cast<ImGuiInput*>(ImGui::GetPlatformIO().Platform_ClipboardUserData)->window_->setClipboard(text);
    };
    host.Platform_GetClipboardTextFn = [](ImGuiContext* /*context*/) {
        return static_cast<ImGuiInput*>(ImGui::GetPlatformIO().Platform_ClipboardUserData)->paste();
    };
#else
    io.ClipboardUserData = this;
    io.SetClipboardTextFn = [](void* self, const char* text) {
        static_cast<ImGuiInput*>(self)->window_->setClipboard(text);
    };
    io.GetClipboardTextFn = [](void* self) { return static_cast<ImGuiInput*>(self)->paste(); };
#endif
}

void ImGuiInput::feed(const gl::Event& event) {
    ImGuiIO& io = ImGui::GetIO();
    if (event.kind == gl::Event::Kind::Key) held_[event.code] = event.down;
    if (event.kind == gl::Event::Kind::Character) io.AddInputCharacter(event.code);
    const bool control = held_[gl::key::kLeftControl] || held_[gl::key::kRightControl] || (event.down && event.control);
    sendEvent(io, event, control, held_[gl::key::kLeftShift] || held_[gl::key::kRightShift]);
}

const char* ImGuiInput::paste() {
    clipboard_ = window_->clipboard();
    return clipboard_.c_str();
}

}  // namespace sightline::ui
