#include "ui/theme.h"

#include <array>
#include <cstring>
#include <string>

#include "platform/desktop.h"

namespace sightline::ui {
namespace {

float displayScale = 1;

/// Latin, Greek and Cyrillic for names from models; then punctuation, and the minus sign.
constexpr std::array<ImWchar, 11> kAllGlyphs = {0x20,   0x17f,  0x370,  0x4ff,  0x2010, 0x2026,
                                                0x2212, 0x2212, 0xfffd, 0xfffd, 0};
constexpr std::array<ImWchar, 5> kFigureGlyphs = {0x20, 0x7e, 0xd7, 0xd7, 0};

/// Without a file, it falls back on the font that is built into ImGui.
void addFont(const std::string& file, float size, const ImWchar* glyphs) {
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    ImFontConfig config;
    config.OversampleH = 2;
    config.RasterizerMultiply = 1.15f;  // Light text on a dark ground looks thinner than it is.
    if (file.empty()) {
        config.SizePixels = px(size * 0.87f);
        atlas.AddFontDefault(&config);
        return;
    }
    void* owned = std::memcpy(ImGui::MemAlloc(file.size()), file.data(), file.size());
    atlas.AddFontFromMemoryTTF(owned, static_cast<int>(file.size()), px(size), &config, glyphs);
}

void makeFonts() {
    const std::string regular = platform::readSystemFont(platform::FontWeight::Regular);
    const std::string bold = platform::readSystemFont(platform::FontWeight::Bold);
    ImGui::GetIO().Fonts->Clear();
    addFont(regular, 15, kAllGlyphs.data());
    addFont(regular, 13, kAllGlyphs.data());
    addFont(bold.empty() ? regular : bold, 15, kAllGlyphs.data());
    addFont(regular, 30, kFigureGlyphs.data());
}

void setColours(ImGuiStyle& style) {
    const auto set = [&](ImU32 colour, std::initializer_list<ImGuiCol> uses) {
        for (const ImGuiCol use : uses) style.Colors[use] = ImGui::ColorConvertU32ToFloat4(colour);
    };
    set(kText, {ImGuiCol_Text});
    set(kFaint, {ImGuiCol_TextDisabled, ImGuiCol_ScrollbarGrabActive});
    set(kPanel, {ImGuiCol_WindowBg});
    set(IM_COL32(35, 40, 50, 255), {ImGuiCol_PopupBg});
    set(kControl, {ImGuiCol_FrameBg, ImGuiCol_Button, ImGuiCol_Separator, ImGuiCol_Border});
    set(kHover, {ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive, ImGuiCol_ButtonHovered, ImGuiCol_HeaderHovered,
                 ImGuiCol_ScrollbarGrab, ImGuiCol_ScrollbarGrabHovered});
    set(kAccentFill, {ImGuiCol_ButtonActive, ImGuiCol_Header, ImGuiCol_HeaderActive, ImGuiCol_TextSelectedBg,
                      ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive});
    set(kAccent, {ImGuiCol_CheckMark});
    set(0, {ImGuiCol_ScrollbarBg, ImGuiCol_ChildBg});
    set(IM_COL32(0, 0, 0, 120), {ImGuiCol_ModalWindowDimBg});
}

}  // namespace

void applyTheme(float scale) {
    displayScale = scale;
    makeFonts();

    ImGuiStyle style;
    style.WindowPadding = {14, 12};
    style.FramePadding = {8, 4};
    style.ItemSpacing = {8, 6};
    style.WindowMinSize = {8, 8};
    style.WindowRounding = 10;
    style.PopupRounding = 7;
    style.ChildRounding = style.FrameRounding = style.GrabRounding = 5;
    style.WindowBorderSize = 0;
    style.ScrollbarSize = 9;
    style.ScaleAllSizes(scale);
    setColours(style);
    ImGui::GetStyle() = style;
}

ImFont* font(Font which) {
    return ImGui::GetIO().Fonts->Fonts[static_cast<int>(which)];
}

float px(float measure) {
    return std::round(measure * displayScale);
}

}  // namespace sightline::ui
