#include "gl/headless.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "base/error.h"
#include "gl/driver.h"
#include "gl/egl_context.h"
#include "gl/window.h"

namespace sightline::gl {
namespace {

/// Calls `use` with a current context on each working device in turn, until it returns false. Returns why the last one
/// that failed did.
std::string visitDevices(const std::function<bool(AnyContext)>& use) {
    bool any = false;
    std::string failure;
    bool goOn = true;
    const auto visit = [&](const ContextMaker& make) {
        try {
            if (goOn) goOn = use(make());
            any = true;
        } catch (const GlError& error) {
            failure = error.what();
        }
    };
    EglDisplays displays = findEglDisplays();
    std::ranges::for_each(displays.gpus, visit);
    if (any) std::ranges::for_each(displays.software, visit);

    // These are the same devices by other routes, and so count only until one works.
    displays.defaults.emplace_back([] { return std::make_shared<Window>(ivec2(64), Window::Showing::Hidden); });
    for (const ContextMaker& make : displays.defaults) {
        if (!any) visit(make);
    }
    return failure;
}

}  // namespace

HeadlessContext::HeadlessContext(int gpu) {
    int count = 0;
    const std::string failure = visitDevices([&](AnyContext context) {
        if (count++ == gpu) context_ = std::move(context);
        return context_ == nullptr;
    });
    if (context_ != nullptr) return;
    if (count > 0) {
        throw UsageError(
            fmt::format("There is no --gpu {}: the last here is {}. `sightline info` lists them.", gpu, count - 1));
    }
    throw GlError(
        fmt::format("no usable OpenGL: EGL has no 3.3 core context, and nor has a hidden window ({}). Install a "
                    "graphics driver, or "
                    "Mesa's software one (Debian: libegl-mesa0 and libgl1-mesa-dri)",
                    failure));
}

std::vector<std::string> listGpus() {
    std::vector<std::string> names;
    visitDevices([&](const AnyContext& /*context*/) {
        names.push_back(driver().renderer);
        return true;
    });
    return names;
}

}  // namespace sightline::gl
