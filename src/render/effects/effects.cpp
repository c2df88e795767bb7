#include "render/effects/effects.h"

#include <algorithm>

#include "render/effects/exposure.h"
#include "render/effects/light_block.h"
#include "render/texture_units.h"

namespace sightline {
namespace {

using Job = StillPass::Job;

// How many triangles the widest shadow map may hold. The sun's is drawn seldom, and a still's some eighty times.
constexpr double kMostKeptTriangles = 12e6;
constexpr double kMostSampledTriangles = 0.6e6;

constexpr int kSkyDirectionsEachPass = 5;

/// Three times the real one, as on a hazy day. It also hides the shadow maps' texels.
constexpr double kSunRadiusDegrees = 0.8;

/// The picture's longer side, in steps, so that dragging a window's edge seldom changes it.
int shadowTexelsFor(const ivec2& picture) {
    constexpr int kStep = 256;
    return kStep * std::clamp((std::max(picture.x, picture.y) + kStep / 2) / kStep, 2, 8);
}

/// Of `count` directions that spread evenly within a cone.
dvec3 directionInCone(const dvec3& axis, double halfAngle, int index, int count) {
    const double goldenAngle = kPi * (3 - std::sqrt(5.0));
    const double height = glm::mix(1.0, std::cos(halfAngle), (index + 0.5) / count);
    const dvec2 aside =
        std::sqrt(1 - height * height) * dvec2(std::cos(index * goldenAngle), std::sin(index * goldenAngle));
    return Camera::lookingAt(axis, dvec3(0), dvec3(0, 1, 0)).rotation * dvec3(aside, height);
}

bool anyGloss(const Scene& scene) {
    const auto glossyVertex = [](const VertexAttributes& vertex) { return vertex.normal.w != 0; };
    return std::ranges::any_of(scene.surfaces,
                               [](const Surface& surface) { return surface.maps[kRoughnessMap].image != kNone; }) ||
           std::ranges::any_of(scene.chunks, [&](const SharedChunk& chunk) {
               return std::ranges::any_of(chunk->attributes, glossyVertex);
           });
}

bool anyEmission(const Scene& scene) {
    return std::ranges::any_of(scene.surfaces, [](const Surface& surface) { return surface.emission != vec3(0); });
}

}  // namespace

double EffectsCost::milliseconds() const {
    double sum = 0;
    for (size_t i = 0; i + 1 < stamps.size(); i += 2)
        sum += gl::millisecondsBetween(gl::stampOf(stamps[i]), gl::stampOf(stamps[i + 1]));
    return sum;
}

Effects::Effects(SceneRenderer& renderer, std::unique_ptr<Culler> sunCuller)
    : casters_(renderer),
      sunCuller_(std::move(sunCuller)),
      emissive_(anyEmission(renderer.scene())),
      blended_(std::ranges::count(renderer.scene().surfaces, AlphaMode::Blend, &Surface::alphaMode) > 0),
      glossy_(anyGloss(renderer.scene())),
      exposure_(exposureOf(renderer.scene())),
      kept_(kMostKeptTriangles),
      sampled_(kMostSampledTriangles),
      materials_(GL_RGBA8, emissive_ ? 3 : 2) {
    glSamplerParameteri(bilinear_, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glSamplerParameteri(bilinear_, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glSamplerParameteri(bilinear_, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
}

bool Effects::gathers(const Quality& quality) const {
    const Quality own = quality.within(casters_.scene().lighting);
    return own.has(Effect::Occlusion) || own.has(Effect::SkyLight);
}

void Effects::begin(SceneRenderer& renderer, const View& view, gl::Target& target, const Request& request) {
    renderer_ = &renderer;
    view_ = &view;
    target_ = &target;
    request_ = request;
    request_.quality = request.quality.within(renderer.scene().lighting);
    cost_ = {};

    if (has(Effect::Shadows) && request.pass.job != Job::Gather) {
        target.bind();
        stamp();
        const int texels = shadowTexelsFor(view.size);
        drawShadowMaps(kept_, view.toSun, texels);
        if (const auto& [job, index, count] = request.pass; job == Job::Shade)
            drawShadowMaps(sampled_, directionInCone(view.toSun, glm::radians(kSunRadiusDegrees), index, count),
                           texels);
        stamp();
    }
    materials_.resize(view.size, gl::BorrowedDepth{target.depthTexture(), target.hasStencil()});
    renderer.begin(view, materials_, Look::Materials, request_.quality);
    renderer.clear();
}

void Effects::light() {
    // Only blending needs the target's sRGB format. Without any, the filter's input is drawn in place and not copied.
    canvas_ = filters() && !blended_ ? &unfiltered_ : target_;
    if (filters()) unfiltered_.resize(view_->size, gl::BorrowedDepth{target_->depthTexture(), target_->hasStencil()});
    renderer_->begin(*view_, *canvas_, Look::Lit, request_.quality);
    stamp();
    renderer_->backdrop().drawSky(*view_, false);
    bindTexture(kDepthsUnit, target_->depthTexture());
    bindTexture(kColoursUnit, materials_.colourTexture(0));
    bindTexture(kNormalsUnit, materials_.colourTexture(1));
    if (emissive_) bindTexture(kEmissionsUnit, materials_.colourTexture(2));
    bindLight();

    if (request_.pass.job == Job::Gather) {
        gatherAmbient();
    } else {
        if (request_.pass.job == Job::None && has(Effect::Occlusion)) findOcclusion();
        shade();
    }

    for (const GLuint unit : {kDepthsUnit, kColoursUnit, kNormalsUnit, kEmissionsUnit, kInputUnit})
        bindTexture(unit, 0);
    // A gathering pass has no maps of the sun's, and nobody sees what else it draws.
    renderer_->begin(*view_, *canvas_, request_.pass.job == Job::Gather ? Look::Plain : Look::Lit, request_.quality);
    stamp();
}

EffectsCost Effects::end() {
    if (filters()) antialias();
    renderer_->begin(*view_, *target_, Look::Shaded);
    return std::move(cost_);
}

bool Effects::filters() const {
    const bool roomForTaps = std::min(view_->size.x, view_->size.y) > kReachOfMaterial;
    return request_.pass.job == Job::None && has(Effect::Antialiasing) && roomForTaps;
}

void Effects::stamp() {
    glQueryCounter(cost_.stamps.emplace_back(), GL_TIMESTAMP);
}

void Effects::drawShadowMaps(ShadowMaps& maps, const dvec3& toLight, int texels) {
    cost_.shadows.add(maps.update({*sunCuller_, request_.sunTechniques, casters_}, *view_, toLight, texels));
}

void Effects::bindLight() {
    LightBlock block(renderer_->scene(), *view_, request_.quality, has(Effect::ToneMapping) ? exposure_ : 1);
    block.kept = kept_.block();
    block.sampled = sampled_.block();
    gl::fill(lightBlock_, std::span(&block, 1), GL_STREAM_DRAW);
    glBindBufferBase(GL_UNIFORM_BUFFER, gl::kLightBlockBinding, lightBlock_);
    kept_.bind(kKeptShadowsUnit);
    sampled_.bind(kSampledShadowsUnit);
}

void Effects::findOcclusion() {
    const ivec2 half = (view_->size + 1) / 2;
    for (gl::Target& samples : occlusionSamples_) samples.resize(half, gl::BorrowedDepth());
    occlusion_.resize(half, gl::BorrowedDepth());
    passes_.use("occlusion.frag", {{"LIT", true}, {"ORTHOGRAPHIC", view_->orthographic}});
    passes_.run(occlusionSamples_[0]);
    for (const bool again : {true, false}) {
        bindTexture(kInputUnit, occlusionSamples_[again ? 0 : 1].colourTexture());
        passes_.use("occlusion_blur.frag", {{"AGAIN", again}});
        passes_.run(again ? occlusionSamples_[1] : occlusion_);
    }
    bindTexture(kInputUnit, occlusion_.colourTexture(), bilinear_);
}

void Effects::gatherAmbient() {
    const auto& [job, index, count] = request_.pass;
    gathered_.resize(view_->size, gl::BorrowedDepth());
    if (index == 0) glClearBufferfv(GL_COLOR, 0, std::array<float, 4>{}.data());

    const bool sky = has(Effect::SkyLight);
    for (int turn = 0; turn < (sky ? kSkyDirectionsEachPass : 1); ++turn) {
        if (sky) {
            const dvec3 direction =
                directionInCone(renderer_->scene().vertical(), kPi / 2, index * kSkyDirectionsEachPass + turn,
                                count * kSkyDirectionsEachPass);
            drawShadowMaps(sampled_, direction, shadowTexelsFor(view_->size));
            renderer_->begin(*view_, *target_, Look::Lit, request_.quality);
            bindLight();
        }
        passes_
            .use("gather.frag", {{"LIT", true},
                                 {"ORTHOGRAPHIC", view_->orthographic},
                                 {"OCCLUSION", turn == 0 && has(Effect::Occlusion)},
                                 {"SKY_LIGHT", sky}})
            .set<"pattern">(vec2(spreadOverSquare(index)));
        glEnable(GL_BLEND);
        glBlendFunc(GL_ONE, GL_ONE);
        passes_.run(gathered_);
        glDisable(GL_BLEND);
    }
}

void Effects::shade() {
    const bool still = request_.pass.job == Job::Shade;
    const bool gathered = still && gathers(request_.quality);
    if (gathered) bindTexture(kInputUnit, gathered_.colourTexture());
    passes_.use("lighting.frag", {{"LIT", true},
                                  {"MATTE", !glossy_ || !has(Effect::Materials)},
                                  {"BAKED", renderer_->scene().lighting.baked != Baked::Nothing},
                                  {"ORTHOGRAPHIC", view_->orthographic},
                                  {"EMISSIVE", emissive_},
                                  {"SHADOWS", has(Effect::Shadows)},
                                  {"SOFT_SHADOWS", still && has(Effect::Shadows)},
                                  {"OCCLUSION", !still && has(Effect::Occlusion)},
                                  {"GATHERED", gathered},
                                  {"SKY_LIGHT", gathered && has(Effect::SkyLight)},
                                  {"EDGES", has(Effect::Edges)}});
    passes_.run(*canvas_);
}

void Effects::antialias() {
    stamp();
    if (canvas_ != &unfiltered_) unfiltered_.copyFrom(*target_);
    bindTexture(kInputUnit, unfiltered_.colourTexture());
    passes_.use("antialias.frag");
    passes_.run(*target_);
    bindTexture(kInputUnit, 0);
    stamp();
}

}  // namespace sightline
