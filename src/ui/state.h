// What passes between the overlay and the viewer. The overlay edits Controls, shows Readouts and makes Requests; the
// viewer makes the picture follow the first, fills the second and carries out the third.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "culling/sketch.h"
#include "measure/bottleneck.h"
#include "measure/contest.h"
#include "ui/meter.h"
#include "views/inspect/inspector.h"

namespace sightline::ui {

enum class Tab : uint8_t { Pipeline, Inspect, Compare, Scene };
enum class Movement : uint8_t { Fly, Orbit, Walk };
enum class Dialog : uint8_t { None, OpenScene, LoadPath, SavePath, SaveReport };
inline constexpr std::array<std::string_view, 3> kMovementNames = {"fly", "orbit", "walk"};

/// The side of the map, before the display's scale.
inline constexpr int kMapSize = 236;

struct Entrant {
    PipelineSpec spec;
    bool ticked = true;
};

/// What the Compare button will time.
struct CompareChoices {
    std::vector<Entrant> entrants = {{parsePipeline("none"), false},
                                     {parsePipeline("frustum")},
                                     {parsePipeline("classic")},
                                     {parsePipeline("auto")}};
    bool present = true;
    bool gains = true;
    bool otherTechniques = false;
    int frames = 30;
};

struct Controls {
    PipelineSpec pipeline = parsePipeline("auto");
    PerStage<const TechniqueRow*> lastUsed;  ///< What a stage's switch turns on again.
    const ViewRow* view = &findView("shaded");
    Faces faces = Faces::Auto;
    std::optional<double> fovDegrees;  ///< In place of the camera's own.
    Movement movement = Movement::Fly;

    bool frozen = false;
    bool ghosts = true;
    bool map = false;
    float mapZoom = 1;
    bool tree = false;
    int treeDepth = 3;
    bool volumes = false;
    std::vector<std::string> sketches;  ///< Those that are on, by sketchKey().

    std::optional<PipelineSpec> baseline;
    bool split = false;
    CompareChoices compare;

    bool overlay = true;
    bool keySheet = false;
    bool fullScreen = false;
    bool vsync = true;
    Tab tab = Tab::Pipeline;
    Dialog dialog = Dialog::None;
    std::string bookmarkName;  ///< As far as it has been typed.
};

inline std::string sketchKey(const TechniqueRow& row, std::string_view name) {
    return std::string(row.name).append("/").append(name);
}

/// A part of the window, in pixels from its top left.
struct Area {
    ivec2 corner{0};
    ivec2 size{1};
};

/// A pipeline as it is running.
struct Side {
    Pipeline* pipeline = nullptr;
    bool automatic = false;  ///< `auto` chose what it runs.
    bool strayed = false;    ///< Its last frame ran other techniques than `auto` has settled on...
    bool onTrial = false;    ///< ...and did so only to try them.
    FrameTimes latest;
    Meter meter;
    Area area;
};

struct Bookmark {
    std::string name;
    Camera camera;
};

struct Notice {
    std::string text;
    bool error = false;  ///< It stays until it is clicked.
    double age = 0;      ///< In seconds.
};

/// Slow work that the user may cancel.
struct Task {
    std::string title;
    std::string step;
    double fraction = 0;
};

struct PathState {
    std::string name;
    double duration = 0;
    double time = 0;
    bool present = false;
    bool isTour = true;
    bool playing = false;
    bool recording = false;
};

/// How far a lossy pipeline's picture is from the full one.
struct PictureError {
    double wrongShare = 0;       ///< Of the pixels.
    std::optional<double> psnr;  ///< In decibels; empty if no colour differs.
};

struct Readouts {
    Side main;      ///< It has no pipeline until a scene is open.
    Side baseline;  ///< Nor this one until it is pinned.
    std::optional<double> speedUp;
    std::optional<PictureError> error;
    std::optional<Bottleneck> bottleneck;
    double windowMs = 0;  ///< From one swap to the next; 0 without a window.

    /// The overlay fills in those that it shows. They can cost a frame's culling, so they are cleared only now and
    /// then.
    std::map<const TechniqueRow*, std::vector<Figure>> figures;

    ViewMethod* method = nullptr;
    std::map<std::string, SketchLayer> sketches;  ///< By sketchKey().
    int deepestLevel = -1;                        ///< Until the tree is drawn.
    int mapPixels = kMapSize;
    const gl::Target* map = nullptr;
    std::optional<Pick> pick;
    std::optional<ContestResult> contest;

    std::vector<std::string> sceneNames;
    bool builtIn = false;
    std::vector<std::vector<std::string>> recent;
    std::vector<Bookmark> bookmarks;
    PathState path;
    double speed = 0;  ///< In metres a second.
    double fovDegrees = 60;
    bool hasMoved = false;

    std::optional<Task> loading;
    std::optional<Task> comparing;
    std::vector<Notice> notices;
};

enum class Action : uint8_t {
    // These change only the Controls; see switches.h.
    ToggleStage,
    NextTechnique,
    UsePreset,
    Freeze,
    Ghosts,
    Map,
    NextView,
    PreviousView,
    Pin,
    Split,
    NextMovement,
    NextTab,
    Overlay,
    KeySheet,
    FullScreen,
    Vsync,
    ShowOpenDialog,
    // These are the viewer's.
    Open,
    Reload,
    FlipUp,
    SetUnit,
    Compare,
    SaveReport,
    CloseContest,
    ClosePick,
    Dismiss,
    Play,
    Seek,
    Record,
    SavePath,
    LoadPath,
    UseTour,
    GoToCamera,
    NextCamera,
    AddBookmark,
    GoToBookmark,
    NextBookmark,
    RemoveBookmark,
    Screenshot,
    CopyCommand,
    CancelLoading,
    CancelContest,
    Cancel,
    Quit,
};

struct Request {
    Action action = Action::Cancel;
    int index = 0;
    double value = 0;
    std::vector<std::string> names;
};

struct State {
    Controls controls;
    Readouts readouts;
    std::vector<Request> requests;
};

}  // namespace sightline::ui
