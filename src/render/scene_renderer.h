// Draws lists of clusters. Between calls the GL state is the usual one: depth test on with GL_GREATER, depth and
// colour writes on, blending and the stencil test off, texture unit 0 active. Whoever changes it puts it back.
// Face culling, the program and the vertex array are set by each draw.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "gl/program.h"
#include "gl/target.h"
#include "render/backdrop.h"
#include "render/draw_packet.h"
#include "render/textures.h"

namespace sightline {

class MergedDraws;
struct Glimpse;
struct Morph;
struct PixelRect;

enum class Look : uint8_t { Shaded, Plain };

/// A fragment shader for a pass of one's own. It includes surface.glsl and calls surfaceColour(); with tags, it has
/// `drawTag`. The file's name must be a literal.
struct Shading {
    std::string_view fragment = "scene.frag";
    std::function<void(const gl::Program&)> setUniforms;
};

/// What this driver's rounding asks of culling.
DriverPrecision driverPrecision();

class SceneRenderer {
public:
    /// Uploads the scene, which must outlive the renderer. Throws GlError if it does not fit.
    explicit SceneRenderer(const Scene& scene);

    /// One for each vertex. Draws whose vertices move between levels of detail need them.
    void uploadMorphs(std::span<const Morph> morphs);

    /// Binds the target, which must be of the view's size, and sets the camera, the light and the usual state.
    void begin(const View& view, gl::Target& target, Look look);
    void clear();

    /// Each of these returns the number of draw commands.
    size_t drawSolid(std::span<const Draw> draws);
    size_t drawDepth(std::span<const Draw> draws);
    size_t drawPart(const PixelRect& pixels, std::span<const Draw> draws, std::span<const Glimpse> glimpses);

    /// What comes after the solid surfaces: the model's lines and points, the sky, and those of `draws` that fade
    /// or are blended.
    size_t finish(std::span<const Draw> draws);

    /// A pass with a shading of one's own, in the current depth and blending state. See DrawPacket::load().
    size_t draw(std::span<const Draw> draws, Selection selection, const Shading& shading,
                std::span<const uint32_t> tags = {});

    // The same for packets that were loaded before. `commands`, if given, is a buffer that holds the packet's commands
    // from its start, as a compute shader has changed them.
    size_t issue(const DrawPacket& packet, const Shading& shading = {}, GLuint commands = 0);
    size_t issue(const MergedDraws& merged, const Shading& shading = {});
    size_t finish(const DrawPacket& blended);

    const Scene& scene() const { return scene_; }
    const View& view() const { return *view_; }
    gl::Target& target() const { return *target_; }
    Look look() const { return look_; }
    Backdrop& backdrop() { return backdrop_; }

private:
    void setFrameBlock();
    size_t drawGlimpses(std::span<const Glimpse> glimpses);
    void drawBackdrop();
    size_t drawFading(std::span<const Draw> draws);
    size_t drawBlended(const DrawPacket& blended);
    void bindGeometry(const DrawPacket& packet) const;
    void bindState(const DrawBatch& batch, const Shading& shading, bool tagged);
    void issueCommands(const DrawPacket& packet, const DrawBatch& batch, size_t firstInBuffer);
    void issueOneByOne(const DrawPacket& packet, const DrawBatch& batch);
    const gl::Program& program(std::string_view fragment, uint32_t variant);

    const Scene& scene_;
    gl::Buffer positions_;
    gl::Buffer looks_;
    gl::Buffer indices_;
    gl::Buffer morphs_;
    gl::VertexArray vertexArray_;
    gl::Buffer frameBlock_;
    SceneTextures textures_;
    Backdrop backdrop_;
    std::map<std::pair<std::string_view, uint32_t>, std::unique_ptr<gl::Program>> programs_;

    const View* view_ = nullptr;
    gl::Target* target_ = nullptr;
    Look look_ = Look::Shaded;
    DrawPacket packet_;
    std::vector<Draw> glimpsed_;
    std::vector<GLsizei> counts_;
    std::vector<const void*> offsets_;
};

}  // namespace sightline
