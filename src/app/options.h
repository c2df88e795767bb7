// What the command line says, for the commands and for the window. What was not given is left unset.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "generate/generate.h"
#include "import/import.h"
#include "pipeline/loaded_scene.h"

namespace sightline {

/// One built-in scene by name, or one or more files.
struct SceneSource {
    std::vector<std::string> names = {"city"};
    ImportOptions import;
    GenerateOptions generate;
};

/// Needs no GL context, and may run on any thread. Throws FileError, UsageError and Cancelled.
std::unique_ptr<LoadedScene> openScene(const SceneSource& source, Progress& progress);

struct Options {
    SceneSource scene;
    std::vector<std::string> pipelines;  ///< Each --cull.
    std::optional<std::string> view;     ///< NAME, then any OPTION=on|off, with commas between.
    std::optional<Faces> faces;
    std::optional<ivec2> size;
    std::optional<double> fovDegrees;
    std::optional<dvec3> camera;
    std::optional<dvec3> target;
    std::optional<int> sceneCamera;  ///< One of the file's own cameras, from 0.
    std::optional<std::string> path;
    std::optional<int> frames;
    std::optional<std::string> config;  ///< A settings file to use in place of the user's own.
};

/// Where to start: --camera and --target, else the first key of --path, else the scene's opening view.
Camera startingCamera(const Options& options, const Scene& scene);

}  // namespace sightline
