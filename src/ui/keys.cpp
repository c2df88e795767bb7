#include "ui/keys.h"

#include <algorithm>
#include <cctype>

#include "ui/switches.h"
#include "ui/wording.h"

namespace sightline::ui {
namespace {

using namespace gl::key;
constexpr Modifier kPlain = Modifier::None;
constexpr Modifier kShift = Modifier::Shift;
constexpr Modifier kCtrl = Modifier::Control;

template <bool Controls::*Switch>
std::string onOff(const State& state, int /*index*/) {
    return state.controls.*Switch ? "on" : "off";
}

template <bool PathState::*Switch>
std::string pathOnOff(const State& state, int /*index*/) {
    return state.readouts.path.*Switch ? "on" : "off";
}

std::string stageState(const State& state, int index) {
    return shownPipeline(state).inStage(kStages[index]) != nullptr ? "on" : "off";
}

std::string presetState(const State& state, int index) {
    return state.controls.pipeline == parsePipeline(kPresetNames[index]) ? "on" : "";
}

std::string viewState(const State& state, int /*index*/) {
    return std::string(state.controls.view->name);
}

std::string pinState(const State& state, int /*index*/) {
    return state.controls.baseline ? "on" : "off";
}

std::string movementState(const State& state, int /*index*/) {
    return std::string(kMovementNames[static_cast<size_t>(state.controls.movement)]);
}

std::string upState(const State& state, int /*index*/) {
    Pipeline* pipeline = state.readouts.main.pipeline;
    if (pipeline == nullptr) return {};
    return pipeline->loaded().scene().up == UpAxis::Y ? "Y" : "Z";
}

std::vector<Binding> pipelineKeys() {
    std::vector<Binding> keys;
    constexpr KeyGroup kGroup = KeyGroup::Pipeline;
    for (int i = 0; i < std::ssize(kStages); ++i) {
        keys.push_back({'1' + i, kPlain, Action::ToggleStage, i, kGroup, stageTitle(kStages[i]), stageState});
        keys.push_back({'1' + i, kShift, Action::NextTechnique, i, kGroup});
    }
    keys.push_back({'8', kPlain, Action::UsePreset, 2, kGroup, "Preset: auto", presetState});
    keys.push_back({'9', kPlain, Action::UsePreset, 1, kGroup, "Preset: classic", presetState});
    keys.push_back({'0', kPlain, Action::UsePreset, 0, kGroup, "Preset: none", presetState});
    return keys;
}

std::vector<Binding> otherKeys() {
    using enum KeyGroup;
    return {
        {'N', kPlain, Action::NextMovement, 0, Moving, "Fly, orbit or walk", movementState},
        {'T', kPlain, Action::Play, 0, Moving, "Play the tour or path", pathOnOff<&PathState::playing>},
        {'R', kPlain, Action::Record, 0, Moving, "Record a path", pathOnOff<&PathState::recording>},
        {kHome, kPlain, Action::GoToCamera, 0, Moving, "Back to the opening view"},
        {'L', kPlain, Action::NextCamera, 0, Moving, "The file's next camera"},
        {'K', kPlain, Action::AddBookmark, 0, Moving, "Bookmark this view"},
        {'J', kPlain, Action::NextBookmark, 0, Moving, "Next bookmark"},

        {'F', kPlain, Action::Freeze, 0, Inspecting, "Freeze the culling", onOff<&Controls::frozen>},
        {'G', kPlain, Action::Ghosts, 0, Inspecting, "Ghosts of the culled", onOff<&Controls::ghosts>},
        {'M', kPlain, Action::Map, 0, Inspecting, "Map from above", onOff<&Controls::map>},
        {'V', kPlain, Action::NextView, 0, Inspecting, "Next view", viewState},
        {'V', kShift, Action::PreviousView, 0, Inspecting, "Previous view"},
        {'B', kPlain, Action::Pin, 0, Inspecting, "Pin as the baseline", pinState},
        {'X', kPlain, Action::Split, 0, Inspecting, "Split screen", onOff<&Controls::split>},
        {'C', kPlain, Action::Compare, 0, Inspecting, "Compare pipelines"},

        {'O', kCtrl, Action::ShowOpenDialog, 0, Window, "Open a model"},
        {kF5, kPlain, Action::Reload, 0, Window, "Reload it"},
        {'R', kCtrl, Action::Reload},
        {'U', kPlain, Action::FlipUp, 0, Window, "Up axis", upState},
        {'P', kPlain, Action::Screenshot, 0, Window, "Save a screenshot"},
        {kF12, kPlain, Action::Screenshot},
        {'C', kCtrl, Action::CopyCommand, 0, Window, "Copy the command line"},
        {'O', kPlain, Action::Overlay, 0, Window, "Overlay", onOff<&Controls::overlay>},
        {kTab, kPlain, Action::NextTab, 0, Window, "The overlay's next tab"},
        {kF11, kPlain, Action::FullScreen, 0, Window, "Full screen", onOff<&Controls::fullScreen>},
        {'Y', kPlain, Action::Vsync, 0, Window, "Vsync", onOff<&Controls::vsync>},
        {kF1, kPlain, Action::KeySheet, 0, Window, "This sheet"},
        {'H', kPlain, Action::KeySheet},
        {kEscape, kPlain, Action::Cancel, 0, Window, "Close or cancel"},
        {'Q', kCtrl, Action::Quit, 0, Window, "Quit"},
    };
}

std::string bareKeyName(int key) {
    if (key >= kF1 && key <= kF12) return "F" + std::to_string(key - kF1 + 1);
    if (key == kEscape) return "Esc";
    if (key == kTab) return "Tab";
    if (key == kHome) return "Home";
    if (key == kSpace) return "Space";
    // Layouts such as the French one type something else on a digit's key, but print the digit on it too.
    std::string name = key >= '0' && key <= '9' ? "" : gl::Window::printedOn(key);
    if (name.empty()) name.push_back(static_cast<char>(key));
    if (name.size() == 1) name[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(name[0])));
    return name;
}

}  // namespace

const std::vector<Binding>& bindings() {
    static const std::vector<Binding> kBindings = [] {
        std::vector<Binding> keys = pipelineKeys();
        std::ranges::copy(otherKeys(), std::back_inserter(keys));
        return keys;
    }();
    return kBindings;
}

const Binding* findBinding(const gl::Event& press) {
    // With Ctrl it is the letter that counts, as in other programs: a French Ctrl+A must not be Ctrl+Q.
    const std::string printed = press.control && press.code < kEscape ? bareKeyName(press.code) : "";
    const int code = printed.size() == 1 ? printed.front() : press.code;
    const auto find = [&](Modifier modifier) -> const Binding* {
        const auto found = std::ranges::find_if(
            bindings(), [&](const Binding& key) { return key.key == code && key.modifier == modifier; });
        return found != bindings().end() ? &*found : nullptr;
    };
    if (press.control) return find(kCtrl);
    // Shift is also held for running, and must not silence the other keys.
    return press.shift && find(kShift) != nullptr ? find(kShift) : find(kPlain);
}

std::string keyName(int key, Modifier modifier) {
    if (modifier == kCtrl) return std::string("Ctrl+") + static_cast<char>(key);
    return (modifier == kShift ? "Shift+" : "") + bareKeyName(key);
}

std::string keyFor(Action action, int index) {
    const auto found = std::ranges::find_if(
        bindings(), [&](const Binding& key) { return key.action == action && key.index == index; });
    return found != bindings().end() ? keyName(found->key, found->modifier) : "";
}

}  // namespace sightline::ui
