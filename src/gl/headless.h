#pragma once

#include <memory>
#include <string>
#include <vector>

namespace sightline::gl {

/// A current OpenGL context that shows nothing. It comes from EGL, which needs no display, or else from a hidden
/// window.
class HeadlessContext {
public:
    /// `gpu` is an index into listGpus(). Throws GlError if there is no OpenGL, and UsageError if no such device.
    explicit HeadlessContext(int gpu = 0);

private:
    std::shared_ptr<void> context_;
};

/// The names of the devices that a HeadlessContext can use, real GPUs first. No context may be current.
std::vector<std::string> listGpus();

}  // namespace sightline::gl
