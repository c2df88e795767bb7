// The pyramid of farthest depths on the GPU, for drivers with compute shaders. shaders/hiz.glsl reads it.
#pragma once

#include "culling/sketch.h"
#include "gl/program.h"
#include "gl/target.h"
#include "techniques/occlusion/shared/pyramid.h"

namespace sightline {

/// The least number of work groups that OpenGL promises for a dispatch.
inline constexpr uint64_t kMostWorkGroups = 65535;

/// The largest storage buffer that a shader can see whole.
uint64_t mostStorageBytes();

/// Sets a small buffer's present contents aside, and returns a function that reads them.
template <typename T>
auto readLater(const gl::Buffer& buffer) {
    const auto kept = std::make_shared<gl::Buffer>();
    gl::allocate(*kept, sizeof(T), GL_STREAM_READ);
    gl::copy(buffer, *kept, sizeof(T));
    return [kept] {
        T value{};
        gl::fetch(*kept, std::span(&value, 1));
        return value;
    };
}

class GpuPyramid {
public:
    /// It has at most a texel for every other pixel.
    static uint64_t mostBytesFor(const ivec2& screen) { return sizeof(float) * screen.x * screen.y / 2; }

    /// Makes room for a picture of this size, and takes the first two bindings of storage buffers.
    void bind(const ivec2& screen);

    /// From the depth that has been drawn so far. It binds too.
    void build(const gl::Target& target);

    int levelCount() const { return static_cast<int>(layout_.levels().size()); }

    /// Waits for the GPU.
    Pyramid fetch() const;

private:
    gl::Program fromDepth_{"hiz_reduce.comp", "FROM_DEPTH"};
    gl::Program fromLevel_{"hiz_reduce.comp"};
    gl::Target unused_;  ///< Bound while the depth is read.
    ivec2 screen_{0};
    Pyramid layout_;
    gl::Buffer levels_;
    gl::Buffer texels_;
};

/// Some levels of a pyramid that was made after a first pass.
void sketchDepthPyramid(const Pyramid& pyramid, SketchLayer& layer);

}  // namespace sightline
