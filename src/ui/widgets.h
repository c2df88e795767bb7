// The overlay's building blocks. All take text as it is: nothing in it is read as a format or as part of an ID.
#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>

#include "ui/theme.h"

namespace sightline::ui {

inline ImVec2 operator+(const ImVec2& a, const ImVec2& b) {
    return {a.x + b.x, a.y + b.y};
}

/// Gives the widgets in its scope IDs of their own.
class Scope {
public:
    explicit Scope(int index) { ImGui::PushID(index); }
    explicit Scope(std::string_view name);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { ImGui::PopID(); }
};

/// Begins an undecorated window with its `pivot` corner at `place`. A size of 0 fits the contents. ImGui::End() ends
/// it.
void beginCard(const char* id, const ImVec2& place, const ImVec2& pivot, const ImVec2& size,
               ImGuiWindowFlags flags = 0);

float freeWidth();
float textWidth(std::string_view text, Font face = Font::Regular);

// These two draw at a place on the screen, and leave the layout alone. Text wider than `room` ends in an ellipsis.
void textAt(const ImVec2& place, std::string_view text, ImU32 colour, Font face = Font::Regular, float room = FLT_MAX);
void textEndingAt(const ImVec2& place, std::string_view text, ImU32 colour, Font face = Font::Regular);

/// One line, cut to the free width.
void label(std::string_view text, ImU32 colour = kText, Font face = Font::Regular);
void paragraph(std::string_view text, ImU32 colour = kDim, Font face = Font::Small);
void heading(std::string_view text);

struct ColouredText {
    std::string text;
    ImU32 colour = kText;
};

/// "1.5× faster" or "2.0× slower", or "no faster" in the place of either at 1.0.
ColouredText speedUp(double ratio);

/// A name on the left and its value on the right.
void fact(std::string_view name, std::string_view value, ImU32 colour = kText);

/// Explains the last item while the pointer rests on it.
void hint(std::string_view text);

void swatch(ImU32 colour, std::string_view text);
void progressBar(double fraction, float width);

/// Draws a key's name in its outline, and returns the width.
float keyCapAt(const ImVec2& place, std::string_view name);
float keyCapWidth(std::string_view name);

void switchAt(const ImVec2& place, bool on, ImU32 colour);
void chevronAt(const ImVec2& centre, bool open, ImU32 colour);

/// An invisible button that lights up under the pointer.
bool hotArea(std::string_view id, const ImVec2& size);

// Each of the following returns whether the user has just used it.

/// A row with a switch, its text, and the key that does the same.
bool switchRow(std::string_view text, bool on, std::string_view key = {}, ImU32 colour = kAccentFill);
bool toggle(std::string_view text, bool& on, std::string_view key = {});

/// A line to type in, which is used by pressing Enter. The hint shows while it is empty.
bool textField(const char* hint, std::string& text);

/// A width of 0 fits the text.
bool button(std::string_view text, float width = 0, bool primary = false);

/// A row of a list or a menu, with a remark on its right.
bool listItem(std::string_view text, bool selected = false, std::string_view remark = {});

/// The width of each of `count` items that share a line.
float shareOfLine(int count);

/// Side-by-side choices. Returns the one that was clicked, or -1.
int segments(std::span<const std::string_view> names, int selected, std::span<const std::string_view> hints = {});

/// A button that opens a menu below it. If it returns true, the caller adds the items and calls ImGui::EndPopup().
bool dropDown(const char* id, std::string_view text, float width, Font face = Font::Regular);

/// Writes a control's name, and leaves the cursor and the item width for the control.
void nameControl(std::string_view name, std::string_view help = {}, ImU32 colour = kDim);

/// A heading that folds. Returns whether it is open.
bool fold(std::string_view text, std::string_view remark = {});

/// Whether the fold with this ID is open, after a click on it, if any.
bool foldState(const char* id, bool clicked);

}  // namespace sightline::ui
