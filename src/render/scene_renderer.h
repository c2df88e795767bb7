// Draws lists of clusters, and waits for the GPU only in readDepth(). Between calls the GL state is the usual one:
// depth test on with GL_GREATER, depth and colour writes on, blending and the stencil test off, texture unit 0 active.
// Whoever changes it puts it back. Face culling, the program and the vertex array are set by each draw.
#pragma once

#include <functional>

#include "gl/program.h"
#include "gl/target.h"
#include "render/backdrop.h"
#include "render/draw_packet.h"
#include "render/flush_pacer.h"
#include "render/scene_programs.h"
#include "render/textures.h"

namespace sightline {

class MergedDraws;

/// A fragment shader for a pass of one's own. It includes surface.glsl and calls surfaceColour(); with tags, it has
/// `drawTag`. The file's name must be a literal.
struct Shading {
    std::string_view fragment;  ///< Empty for the look's own.
    std::function<void(const gl::Program&)> setUniforms;
    bool depthOnly = false;
};

inline const Shading kDepthOnly{.fragment = "constant.frag", .depthOnly = true};

/// What this driver's rounding asks of culling.
DriverPrecision driverPrecision();

class SceneRenderer {
public:
    /// Uploads the world's chunks. The world must outlive the renderer. Throws GlError if it does not fit.
    /// It may share the textures of a renderer whose scene has the same images.
    explicit SceneRenderer(const World& world, const SceneRenderer* withTexturesOf = nullptr);

    /// Binds the target, which must be of the view's size, and sets the camera, the light and the usual state.
    void begin(const View& view, gl::Target& target, Look look, const Quality& quality = {});
    void clear();

    // Each of these returns the number of draw commands.

    /// The way in for draws: a pass over some of a list, in the current depth and blending state.
    size_t draw(const DrawList& list, Selection selection = Selection::Solid, const Shading& shading = {});

    /// Its second half, for a packet that was loaded ahead of time.
    size_t issue(const DrawPacket& packet, const Shading& shading = {}, CommandFilter* filter = nullptr);

    /// For draws that the GPU has made. Only it knows their number.
    void issue(const IndirectDraws& draws);

    /// For the oracle, which may not be held to the layout that the chunks have.
    size_t issue(const MergedDraws& merged, const Shading& shading = {});

    /// The passes after the solid surfaces: the model's lines and points, the sky, and the draws that fade
    /// or are blended. With Look::Lit the sky is there already.
    size_t finish(const DrawList& list, const SkyArea& sky);
    size_t finish(std::span<const Draw> draws) { return finish(DrawList{draws}, {}); }
    size_t finish(const DrawPacket& blended, const SkyArea& sky);

    /// Whether finish() gains by a SkyArea in this frame. A GPU rejects covered pixels by whole tiles, for next to
    /// nothing. A software driver tests each of them.
    bool usesSkyArea() const;

    /// Waits for the target's depths, bottom row first. It reads and changes only those of these pixels.
    std::span<const float> readDepth(const PixelRect& pixels);

    /// Brought up to date with the world.
    const ChunkBuffers& chunks();

    const World& world() const { return chunks_.world(); }
    const Scene& scene() const { return scene_; }
    const View& view() const { return *view_; }
    gl::Target& target() const { return *target_; }
    Look look() const { return look_; }
    SceneTextures& textures() { return *textures_; }
    Backdrop& backdrop() { return backdrop_; }

private:
    void setFrameBlock();
    void drawBackdrop(const SkyArea& sky);
    size_t drawFading(std::span<const Draw> draws);
    size_t drawBlended(const DrawPacket& blended, CommandFilter* filter);
    void bindGeometry(const DrawPacket& packet, const DrawBatch& batch) const;
    void bindState(const DrawBatch& batch, const Shading& shading, uint32_t passVariant);
    void endPass();
    void issueCommands(const DrawPacket& packet, const DrawBatch& batch, size_t firstInBuffer);
    void issueScissored(const DrawPacket& packet, const DrawBatch& batch, size_t firstInBuffer);
    void issueOneByOne(const DrawPacket& packet, const DrawBatch& batch);
    void bindSections();
    void bindMaps(const Surface& surface, uint32_t variant);

    /// What a pass has set so far, so that the next batch changes only what differs.
    struct BoundState {
        uint32_t variant = kNone;
        const gl::Program* program = nullptr;
        uint32_t surface = kNone;
        std::optional<bool> mirrored;
    };

    const Scene& scene_;
    bool anyBlended_;
    ChunkBuffers chunks_;
    gl::Buffer frameBlock_;
    std::shared_ptr<SceneTextures> textures_;
    Backdrop backdrop_;
    ScenePrograms programs_;

    const View* view_ = nullptr;
    gl::Target* target_ = nullptr;
    Look look_ = Look::Shaded;
    Quality quality_;
    BoundState bound_;
    FlushPacer pacer_;
    DrawPacket packet_;
    std::vector<float> depths_;
    std::vector<GLsizei> counts_;
    std::vector<const void*> offsets_;
    std::vector<GLint> baseVertices_;
};

}  // namespace sightline
