// The frame of the qualities good and best. The solid surfaces go into a G-buffer, which is lit once for each pixel.
// Blended surfaces follow, and anti-aliasing comes last. Whoever draws a frame calls begin(), draws the solid surfaces,
// calls light(), lets the renderer finish, and calls end().
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "render/effects/screen_passes.h"
#include "render/effects/shadow_maps.h"

namespace sightline {

/// What the effects of one frame took. It may be asked after later frames have begun.
struct EffectsCost {
    /// By the GPU's clock. This waits until the frame has finished.
    double milliseconds() const;

    ShadowCounts shadows;           ///< Of the maps that were drawn for it.
    std::vector<gl::Query> stamps;  ///< In pairs.
};

/// The part that a frame plays in a still; see pipeline/still.h.
struct StillPass {
    enum class Job : uint8_t {
        None,
        Gather,  ///< It adds samples of ambient light, and leaves no picture.
        Shade,   ///< It is lit by what was gathered, and by one point of the sun's disc.
    };

    Job job = Job::None;
    int index = 0;  ///< Among those of its job.
    int count = 1;
};

class Effects {
public:
    /// The renderer draws the shadow maps that the culler leaves. Both are of one world.
    Effects(SceneRenderer& renderer, std::unique_ptr<Culler> sunCuller);

    struct Request {
        Quality quality;
        std::span<const TechniqueRow* const> sunTechniques;
        StillPass pass;
    };

    /// Brings the shadow maps up to date, and leaves `renderer` drawing into the cleared G-buffer, which has the
    /// target's depth. All of the arguments must last until end().
    void begin(SceneRenderer& renderer, const View& view, gl::Target& target, const Request& request);

    /// Draws the sky and the lit surfaces, and leaves the renderer drawing over them.
    void light();

    /// Leaves the renderer as after a frame of the shaded view.
    EffectsCost end();

    /// Whether a still of this quality has anything to gather.
    bool gathers(const Quality& quality) const;

    /// The farthest, in pixels, that the depth and the material at one pixel can change the picture at another.
    static int reachOfDepth(const ivec2& size) { return size.y / 8 + kReachOfMaterial; }
    static constexpr int kReachOfMaterial = 12;

private:
    bool has(Effect effect) const { return request_.quality.has(effect); }
    bool filters() const;
    void stamp();
    void drawShadowMaps(ShadowMaps& maps, const dvec3& toLight, int texels);
    void bindLight();
    void findOcclusion();
    void gatherAmbient();
    void shade();
    void antialias();

    SceneRenderer& casters_;
    std::unique_ptr<Culler> sunCuller_;
    bool emissive_;
    bool blended_;
    bool glossy_;
    float exposure_;
    ShadowMaps kept_;
    ShadowMaps sampled_;
    ScreenPasses passes_;
    gl::Buffer lightBlock_;
    gl::Sampler bilinear_;

    gl::Target materials_;
    std::array<gl::Target, 2> occlusionSamples_ = {gl::Target(GL_R32UI), gl::Target(GL_R32UI)};
    gl::Target occlusion_{GL_R8};
    gl::Target gathered_{GL_RGBA16F};
    gl::Target unfiltered_{GL_RGBA8};

    // Of the frame that is being drawn.
    SceneRenderer* renderer_ = nullptr;
    const View* view_ = nullptr;
    gl::Target* target_ = nullptr;
    gl::Target* canvas_ = nullptr;  ///< Where the lit picture goes before anti-aliasing.
    Request request_;
    EffectsCost cost_;
};

}  // namespace sightline
