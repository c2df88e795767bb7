#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "base/files.h"
#include "generate/generate.h"
#include "gl/headless.h"
#include "import/image_file.h"
#include "import/import.h"
#include "import/path_file.h"
#include "pipeline/pipeline.h"
#include "views/view_method.h"

using namespace sightline;

int main(int argc, char** argv) try {
    std::string name;
    std::string output;
    std::string cull = "auto";
    std::string viewName = "shaded";
    std::string path;
    std::vector<double> eye;
    std::vector<double> aim = {0, 0, 0};
    std::vector<int> size = {1280, 720};
    CLI::App app("Sightline");
    CLI::App* render = app.add_subcommand("render");
    render->add_option("scene", name)->required();
    render->add_option("-o", output)->required();
    render->add_option("--cull", cull);
    render->add_option("--view", viewName);
    render->add_option("--path", path);
    render->add_option("--camera", eye)->delimiter(',')->expected(3);
    render->add_option("--target", aim)->delimiter(',')->expected(3);
    render->add_option("--size", size)->delimiter('x')->expected(2);
    CLI11_PARSE(app, argc, argv);

    const gl::HeadlessContext context;
    Progress progress;
    const bool builtIn = std::ranges::count(builtInScenes(), name) > 0;
    LoadedScene loaded(builtIn ? buildScene(generateModel(name, {}, progress)) : loadScene({name}, {}, progress));
    Camera camera = path.empty() ? loaded.scene().cameras.front() : readPath(path).frames().back();
    if (!eye.empty()) camera = Camera::lookingAt({eye[0], eye[1], eye[2]}, {aim[0], aim[1], aim[2]}, loaded.scene().up);

    Pipeline pipeline(loaded, parsePipeline(cull));
    pipeline.waitUntilReady();
    gl::Target target;
    pipeline.draw(loaded.view(camera, {size[0], size[1]}), target, {findView(viewName).look});
    writeFile(output, encodePng(target.readImage()));
    fmt::print(stderr, "{} of {} triangles drawn\n", pipeline.frame().counts.trianglesDrawn,
               loaded.scene().triangleCount);
    return 0;
} catch (const std::exception& error) {
    fmt::print(stderr, "sightline: {}\n", error.what());
    return 3;
}
