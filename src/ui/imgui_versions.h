// All that differs between the releases of Dear ImGui from 1.86 to 1.92.
#pragma once

#include <imgui.h>

#include <bitset>
#include <cstdint>
#include <string>

#include "gl/window.h"

namespace sightline::ui {

/// Hands the window's events and its clipboard to the current ImGui context.
class ImGuiInput {
public:
    /// Without a window, there is no clipboard.
    explicit ImGuiInput(gl::Window* window);
    ImGuiInput(const ImGuiInput&) = delete;
    ImGuiInput& operator=(const ImGuiInput&) = delete;

    void feed(const gl::Event& event);

private:
    const char* paste();

    gl::Window* window_;
    std::string clipboard_;
    std::bitset<gl::key::kCount> held_;
};

// An id is a pointer before 1.91.4 and an integer since, and only this kind of cast takes both.
inline ImTextureID toTextureId(unsigned texture) {
    return (ImTextureID)(uintptr_t{texture});
}

inline unsigned fromTextureId(ImTextureID id) {
    return static_cast<unsigned>((uintptr_t)id);
}

inline void pushFont(ImFont* font, [[maybe_unused]] float size) {
#if IMGUI_VERSION_NUM >= 19200
    ImGui::PushFont(font, size);
#else
    ImGui::PushFont(font);
#endif
}

/// The size that it was made in.
inline float sizeOf(const ImFont& font) {
#if IMGUI_VERSION_NUM >= 19200
    return font.LegacySize;
#else
    return font.FontSize;
#endif
}

}  // namespace sightline::ui
