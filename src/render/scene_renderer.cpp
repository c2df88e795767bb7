#include "render/scene_renderer.h"

#include <algorithm>
#include <cstddef>

#include "base/error.h"
#include "gl/driver.h"
#include "gl/driver_threads.h"
#include "platform/machine.h"
#include "render/memory_check.h"
#include "render/merged_draws.h"
#include "render/scissor.h"
#include "render/texture_units.h"
#include "scene/colour.h"

namespace sightline {
namespace {

/// Mesa's software drivers cover samples by a triangle's snapped corners, but take its depth from the unsnapped ones. A
/// hidden triangle that is almost edge-on can so get a sample beside it, at a depth far in front of its occluder.
/// Moving each fragment back by its slope over one sub-pixel step keeps it behind the triangle's nearest corner.
class SliverGuard {
public:
    SliverGuard() {
        if (!gl::driver().software) return;
        glPolygonOffset(-driverPrecision().subPixelStep, 0);
        glEnable(GL_POLYGON_OFFSET_FILL);
    }
    SliverGuard(const SliverGuard&) = delete;
    SliverGuard& operator=(const SliverGuard&) = delete;
    ~SliverGuard() { glDisable(GL_POLYGON_OFFSET_FILL); }
};

/// As in shaders/frame.glsl.
struct FrameBlock {
    mat4 clipFromRelative;
    vec4 eyeRay, up, toSun, sun, sky, ground, zenith, horizon, groundPlane, lens;
};

const Scene& sceneThatFits(const World& world) {
    if (gl::driver().software) checkRoomForCopies(world.scene(), platform::usableMemory());
    return world.scene();
}

}  // namespace

DriverPrecision driverPrecision() {
    // Without clip control, depth passes through [-1, 1] and back, which leaves it about 23 bits.
    const gl::Driver& driver = gl::driver();
    return {.subPixelStep = 1.0f / static_cast<float>(1 << driver.subPixelBits),
            .depthStep = driver.clipControl ? 0 : 0x1p-21f,
            .snapsToNearest = driver.snapsToNearest};
}

SceneRenderer::SceneRenderer(const World& world, const SceneRenderer* withTexturesOf)
    : scene_(sceneThatFits(world)),
      anyBlended_(std::ranges::count(scene_.surfaces, AlphaMode::Blend, &Surface::alphaMode) > 0),
      chunks_(world),
      textures_(withTexturesOf != nullptr ? withTexturesOf->textures_ : std::make_shared<SceneTextures>(scene_)),
      backdrop_(scene_) {
    if (glGetError() == GL_OUT_OF_MEMORY) throw GlError(scene_.name + " does not fit in the graphics memory");
}

const ChunkBuffers& SceneRenderer::chunks() {
    chunks_.update();
    return chunks_;
}

void SceneRenderer::begin(const View& view, gl::Target& target, Look look, const Quality& quality) {
    quality_ = quality;
    view_ = &view;
    target_ = &target;
    look_ = look;
    bound_ = {};
    pacer_ = {};
    target.bind();
    setFrameBlock();

    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_GREATER);
    glDepthMask(GL_TRUE);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    for (const GLenum capability : {GL_BLEND, GL_STENCIL_TEST, GL_SCISSOR_TEST, GL_FRAMEBUFFER_SRGB})
        glDisable(capability);
    glActiveTexture(GL_TEXTURE0);
}

void SceneRenderer::clear() {
    const vec3 colour = backgroundColour(scene_.lighting);
    glClearColor(colour.r, colour.g, colour.b, 1);
    glClearDepth(0);
    // In a G-buffer, a depth of 0 says that the rest means nothing.
    glClear((look_ != Look::Materials ? GL_COLOR_BUFFER_BIT : 0) | GL_DEPTH_BUFFER_BIT |
            (target_->hasStencil() ? GL_STENCIL_BUFFER_BIT : 0));
}

size_t SceneRenderer::finish(const DrawList& list, const SkyArea& sky) {
    drawBackdrop(sky);
    const size_t fading = drawFading(list.draws);
    if (!anyBlended_) return fading;
    packet_.load(chunks(), *view_, list, Selection::Blended);
    return fading + drawBlended(packet_, list.filter);
}

size_t SceneRenderer::finish(const DrawPacket& blended, const SkyArea& sky) {
    drawBackdrop(sky);
    return drawBlended(blended, nullptr);
}

bool SceneRenderer::usesSkyArea() const {
    return look_ == Look::Shaded && gl::driver().software;
}

std::span<const float> SceneRenderer::readDepth(const PixelRect& pixels) {
    depths_.resize(size_t{1} * view_->size.x * view_->size.y);
    const ivec2 size = pixels.max - pixels.min + 1;
    const gl::CallerScope waiting(gl::CallerRole::Waiting);
    glPixelStorei(GL_PACK_ROW_LENGTH, view_->size.x);
    glReadPixels(pixels.min.x, pixels.min.y, size.x, size.y, GL_DEPTH_COMPONENT, GL_FLOAT,
                 &depths_[size_t{1} * pixels.min.y * view_->size.x + pixels.min.x]);
    glPixelStorei(GL_PACK_ROW_LENGTH, 0);
    return depths_;
}

void SceneRenderer::drawBackdrop(const SkyArea& sky) {
    backdrop_.drawModelStrokes(*view_);
    const bool withGround = view_->groundHeight.has_value();
    if (usesSkyArea()) {
        backdrop_.drawSky(*view_, withGround, sky);
    } else if (look_ == Look::Shaded) {
        backdrop_.drawSky(*view_, withGround);
    }
}

/// What fades writes no depth, and so hides nothing.
size_t SceneRenderer::drawFading(std::span<const Draw> draws) {
    if (std::ranges::none_of(draws, [](const Draw& draw) { return changeOf(draw.transition) >= Change::Fade; }))
        return 0;
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    glDepthMask(GL_FALSE);
    const size_t commands = draw({draws}, Selection::Fading);
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
    return commands;
}

size_t SceneRenderer::drawBlended(const DrawPacket& blended, CommandFilter* filter) {
    if (blended.commands().empty()) return 0;

    if (look_ != Look::Plain) glEnable(GL_FRAMEBUFFER_SRGB);
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    glDepthMask(GL_FALSE);
    glDepthFunc(GL_GEQUAL);  // A decal may lie exactly on its wall.
    const size_t commands = issue(blended, {}, filter);
    glDepthFunc(GL_GREATER);
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
    glDisable(GL_FRAMEBUFFER_SRGB);
    return commands;
}

size_t SceneRenderer::draw(const DrawList& list, Selection selection, const Shading& shading) {
    constexpr size_t kLayers = 8;
    packet_.load(chunks(), *view_, list, selection, kLayers);
    return issue(packet_, shading, list.filter);
}

/// The scissor test leaves a fragment's depth as it would be without it, which clipping would not.
size_t SceneRenderer::issue(const DrawPacket& packet, const Shading& shading, CommandFilter* filter) {
    const GLuint commands = filter != nullptr ? filter->filter(packet, *target_) : packet.commandBuffer();
    if (packet.commands().empty()) return 0;
    if (gl::driver().multiDrawIndirect) glBindBuffer(GL_DRAW_INDIRECT_BUFFER, commands);
    const size_t firstCommand = filter != nullptr ? 0 : packet.firstCommandInBuffer();
    const bool scissored = packet.scissor() || !packet.scissors().empty();
    if (scissored) glEnable(GL_SCISSOR_TEST);
    if (const std::optional<PixelRect>& scissor = packet.scissor()) scissorTo(*scissor);
    if (shading.depthOnly) glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);

    const gl::CallerScope feeding(gl::CallerRole::Feeding);
    const SliverGuard guard;
    std::pair geometry(kNone, false);
    for (const DrawBatch& batch : packet.batches()) {
        if (const std::pair wanted(batch.page, batch.ownsIndices); std::exchange(geometry, wanted) != wanted)
            bindGeometry(packet, batch);
        // The tags of a list with a filter are for that alone.
        bindState(batch, shading, bit(kTagged, packet.tagged() && filter == nullptr));
        if (packet.scissors().empty()) {
            issueCommands(packet, batch, firstCommand);
        } else {
            issueScissored(packet, batch, firstCommand);
        }
    }

    if (shading.depthOnly) glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    if (scissored) glDisable(GL_SCISSOR_TEST);
    endPass();
    return packet.commands().size();
}

void SceneRenderer::issue(const IndirectDraws& draws) {
    glBindBuffer(GL_DRAW_INDIRECT_BUFFER, draws.commands);
    if (gl::driver().indirectCount) glBindBuffer(GL_PARAMETER_BUFFER_ARB, draws.counts);
    bindTexture(kInstanceRowsUnit, draws.instanceRows, 0, GL_TEXTURE_BUFFER);

    const SliverGuard guard;
    uint32_t page = kNone;
    size_t count = draws.firstCount;
    for (const DrawBatch& batch : draws.batches) {
        if (std::exchange(page, batch.page) != batch.page) {
            chunks_.bind(page);
            // Only the tag is read, but every attribute that is on needs a buffer.
            glBindBuffer(GL_ARRAY_BUFFER, draws.instanceLists);
            for (GLuint attribute = kRow0; attribute <= kTransition; ++attribute)
                glVertexAttribIPointer(attribute, 1, GL_UNSIGNED_INT, 0, nullptr);
        }
        bindState(batch, {}, bit(kIndexed));
        const void* const first = gl::offset((draws.firstCommand + batch.firstCommand) * sizeof(DrawCommand));
        const auto most = static_cast<GLsizei>(batch.commandCount);
        if (gl::driver().indirectCount) {
            glMultiDrawElementsIndirectCountARB(GL_TRIANGLES, GL_UNSIGNED_INT, first,
                                                static_cast<GLintptr>(count++ * sizeof(uint32_t)), most, 0);
        } else {
            glMultiDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_INT, first, most, 0);
        }
    }
    // Mesa would take a count from it for later multi-draws too, though they state their own.
    if (gl::driver().indirectCount) glBindBuffer(GL_PARAMETER_BUFFER_ARB, 0);
    endPass();
    // Without this, zink over lavapipe (Mesa 25.0) gives later passes the wrong textures.
    glFlush();
}

size_t SceneRenderer::issue(const MergedDraws& merged, const Shading& shading) {
    glBindVertexArray(merged.vertexArray());
    const gl::CallerScope feeding(gl::CallerRole::Feeding);
    const SliverGuard guard;
    for (const MergedDraws::Batch& batch : merged.batches()) {
        bindState(batch.state, shading, 0);
        for (size_t done = 0; done < batch.indexCount;) {
            const size_t count = std::min(batch.indexCount - done, pacer_.indicesLeft());
            glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(count), GL_UNSIGNED_INT,
                           gl::offset((batch.firstIndex + done) * sizeof(uint32_t)));
            pacer_.count(count);
            done += count;
        }
    }
    endPass();
    return merged.batches().size();
}

void SceneRenderer::setFrameBlock() {
    const Lighting& light = scene_.lighting;
    const auto srgb = [](const vec3& linear) { return vec4(packSrgb(vec4(linear, 1))) / 255.0f; };
    const FrameBlock block{view_->clipFromRelative,
                           vec4(view_->forward, view_->orthographic ? 0 : 1),
                           vec4(scene_.vertical(), light.hazeMetres / scene_.metresPerUnit),
                           vec4(view_->toSun, 0),
                           vec4(light.sun, 0),
                           vec4(light.sky, 0),
                           vec4(light.ground, 0),
                           srgb(light.zenith),
                           srgb(light.horizon),
                           vec4(groundPlaneOf(*view_, scene_.vertical()), 0),
                           vec4(view_->nearDistance, view_->depthPerUnit, view_->focal, 1 / scene_.metresPerUnit)};
    gl::fill(frameBlock_, std::span(&block, 1), GL_STREAM_DRAW);
    glBindBufferBase(GL_UNIFORM_BUFFER, gl::kFrameBlockBinding, frameBlock_);
}

void SceneRenderer::bindGeometry(const DrawPacket& packet, const DrawBatch& batch) const {
    chunks_.bind(batch.page, batch.ownsIndices ? packet.indexBuffer() : 0);
    if (!gl::driver().multiDrawIndirect) return;
    glBindBuffer(GL_ARRAY_BUFFER, packet.recordBuffer());
    for (GLuint row = 0; row < 3; ++row) {
        glVertexAttribPointer(kRow0 + row, 4, GL_FLOAT, GL_FALSE, sizeof(DrawRecord), gl::offset(row * sizeof(vec4)));
    }
    glVertexAttribIPointer(kTag, 1, GL_UNSIGNED_INT, sizeof(DrawRecord), gl::offset(offsetof(DrawRecord, tag)));
    glVertexAttribIPointer(kTransition, 1, GL_UNSIGNED_INT, sizeof(DrawRecord),
                           gl::offset(offsetof(DrawRecord, transition)));
}

void SceneRenderer::bindState(const DrawBatch& batch, const Shading& shading, uint32_t passVariant) {
    const Surface& surface = scene_.surfaces[batch.surface];
    const uint32_t variant = variantOf(surface, shading.depthOnly ? Look::Plain : look_, quality_, view_->faces) |
                             passVariant | bit(kMoving, batch.change == Change::Move) |
                             bit(kFading, batch.change >= Change::Fade) | bit(kSectioned, !world().sections().empty());
    if (variant != bound_.variant) {
        bound_ = {variant,
                  &programs_.get(shading.fragment.empty() ? usualFragmentShader(look_) : shading.fragment, variant)};
        bound_.program->use();
        if ((variant & bit(kSectioned)) != 0) bindSections();
        if (shading.setUniforms) shading.setUniforms(*bound_.program);
        (surface.showsBack(view_->faces) ? glDisable : glEnable)(GL_CULL_FACE);
    }
    if (std::exchange(bound_.mirrored, batch.mirrored) != batch.mirrored) {
        bound_.program->set<"mirror">(batch.mirrored ? -1.0f : 1.0f);
        glFrontFace(batch.mirrored ? GL_CW : GL_CCW);
    }
    if (std::exchange(bound_.surface, batch.surface) == batch.surface) return;
    if ((variant & bit(kEmissive)) != 0) bound_.program->set<"emission">(surface.emission);
    if ((variant & bit(kMasked)) != 0) bound_.program->set<"alphaCutoff">(surface.alphaCutoff);
    if ((variant & bit(kTextured)) != 0) textures_->bind(surface);
    if (variant >= bit(kFirstMap)) bindMaps(surface, variant);
}

void SceneRenderer::bindMaps(const Surface& surface, uint32_t variant) {
    std::array<vec4, size_t{2} * kMapKinds> rows{};
    for (size_t kind = 0; kind < kMapKinds; ++kind) {
        if ((variant >> kFirstMap >> kind & 1) == 0) continue;
        textures_->bind(surface, static_cast<MapKind>(kind));
        const glm::mat2x3 transform = glm::transpose(surface.maps[kind].uvTransform);
        rows[2 * kind] = vec4(transform[0], surface.maps[kind].strength);
        rows[2 * kind + 1] = vec4(transform[1], 0);
    }
    bound_.program->set<"maps[0]">(std::span<const vec4>(rows));
    bound_.program->set<"emission">(surface.emission);
}

void SceneRenderer::bindSections() {
    std::array<vec4, kMostSections> planes{};
    for (GLenum i = 0; i < world().sections().size(); ++i) {
        planes[i] = vec4(world().sections()[i].normal, world().sections()[i].distance(view_->eye));
        glEnable(GL_CLIP_DISTANCE0 + i);
    }
    bound_.program->set<"sections[0]">(std::span<const vec4>(planes));
}

void SceneRenderer::endPass() {
    for (GLenum i = 0; i < world().sections().size(); ++i) glDisable(GL_CLIP_DISTANCE0 + i);
    bound_ = {};
    if (!scene_.images.empty()) SceneTextures::unbind();
}

void SceneRenderer::issueCommands(const DrawPacket& packet, const DrawBatch& batch, size_t firstInBuffer) {
    if (!gl::driver().multiDrawIndirect) return issueOneByOne(packet, batch);
    const uint32_t end = batch.firstCommand + batch.commandCount;
    for (uint32_t i = batch.firstCommand; i < end;) {
        const uint32_t first = i;
        size_t indices = 0;
        for (; i < end && indices < pacer_.indicesLeft(); ++i)
            indices += size_t{packet.commands()[i].indexCount} * packet.commands()[i].instanceCount;
        glMultiDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_INT,
                                    gl::offset((firstInBuffer + first) * sizeof(DrawCommand)),
                                    static_cast<GLsizei>(i - first), 0);
        pacer_.count(indices);
    }
}

void SceneRenderer::issueScissored(const DrawPacket& packet, const DrawBatch& batch, size_t firstInBuffer) {
    DrawBatch one = batch;
    one.commandCount = 1;
    for (; one.firstCommand < batch.firstCommand + batch.commandCount; ++one.firstCommand) {
        scissorTo(packet.scissors()[one.firstCommand]);
        issueCommands(packet, one, firstInBuffer);
    }
}

/// OpenGL 3.3 has no base instance, so a record becomes the attributes' constant values, and one multi-draw takes the
/// commands that share it.
void SceneRenderer::issueOneByOne(const DrawPacket& packet, const DrawBatch& batch) {
    const uint32_t end = batch.firstCommand + batch.commandCount;
    for (uint32_t i = batch.firstCommand; i < end;) {
        const DrawRecord& record = packet.records()[i];
        for (GLuint row = 0; row < 3; ++row) glVertexAttrib4fv(kRow0 + row, &record.rows[row].x);
        glVertexAttribI1ui(kTag, record.tag);
        glVertexAttribI1ui(kTransition, record.transition);
        counts_.clear();
        offsets_.clear();
        baseVertices_.clear();
        size_t indices = 0;
        for (; i < end && indices < pacer_.indicesLeft() && packet.records()[i] == record; ++i) {
            indices += packet.commands()[i].indexCount;
            counts_.push_back(static_cast<GLsizei>(packet.commands()[i].indexCount));
            offsets_.push_back(gl::offset(packet.commands()[i].firstIndex * sizeof(uint32_t)));
            baseVertices_.push_back(packet.commands()[i].baseVertex);
        }
        glMultiDrawElementsBaseVertex(GL_TRIANGLES, counts_.data(), GL_UNSIGNED_INT, offsets_.data(),
                                      static_cast<GLsizei>(counts_.size()), baseVertices_.data());
        pacer_.count(indices);
    }
}

}  // namespace sightline
