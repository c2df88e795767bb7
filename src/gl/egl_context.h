// OpenGL with no window system. In a build without EGL, there are no displays.
#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace sightline::gl {

/// A context lasts as long as this does, whatever kind it is.
using AnyContext = std::shared_ptr<void>;

/// Makes a context current and starts the driver. Throws GlError.
using ContextMaker = std::function<AnyContext()>;

struct EglDisplays {
    std::vector<ContextMaker> gpus;
    std::vector<ContextMaker> software;
    std::vector<ContextMaker> defaults;  ///< Whatever Mesa chooses, and then whatever the system does.
};

EglDisplays findEglDisplays();

}  // namespace sightline::gl
