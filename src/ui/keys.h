// The one table of keys. The window, the key sheet and the key names beside the switches all come from it.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "gl/window.h"
#include "ui/context.h"

namespace sightline::ui {

enum class Modifier : uint8_t { None, Shift, Control };
enum class KeyGroup : uint8_t { Moving, Pipeline, Inspecting, Window };

struct Binding {
    int key = 0;
    Modifier modifier = Modifier::None;
    Command command;
    KeyGroup group = KeyGroup::Window;
    std::string_view help;  ///< Empty for one that the key sheet leaves out.

    /// What it is set to now, if it sets anything.
    std::function<std::string(const Context&)> state;
};

const std::vector<Binding>& bindings();

/// Null if a press of this key does nothing.
const Binding* findBinding(const gl::Event& press);

/// As the user's own keyboard has it.
std::string keyName(int key, Modifier modifier = Modifier::None);

/// The name of the first key that does this.
std::string keyFor(const Command& command);

}  // namespace sightline::ui
