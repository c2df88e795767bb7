#include "app/window/window.h"

#include "app/window/viewer.h"
#include "base/files.h"
#include "platform/desktop.h"

namespace sightline {

bool displayAvailable() {
    return gl::Window::available();
}

int runWindow(const Options& options) {
    platform::closeOwnConsole();
    Viewer(options).run();
    return 0;
}

void applyConfig(Options& options) {
    if (!options.config) return;
    const std::string path = *options.config;
    readFile(path);  // Only the window may start with no file.
    fillOptions(options, ConfigFile::read(path), path);
}

}  // namespace sightline
