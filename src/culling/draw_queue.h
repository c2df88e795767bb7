// The one way from culling to drawing.
#pragma once

#include <optional>
#include <span>
#include <utility>

#include "culling/frame.h"
#include "culling/space.h"

namespace sightline {

class CommandFilter;
class SceneRenderer;

/// Draws, with what else decides where they land.
struct DrawList {
    std::span<const Draw> draws;
    std::span<const uint32_t> tags;       ///< None, or a number for each draw that its shaders and its filter get.
    std::optional<PixelRect> scissor;     ///< For all the draws.
    std::span<const PixelRect> scissors;  ///< None, or one for each draw.
    CommandFilter* filter = nullptr;      ///< Lets the GPU decide which of them are drawn; see render/draw_packet.h.
};

/// Draws that the CPU never sees, because the GPU makes them.
class DrawSource {
public:
    virtual ~DrawSource() = default;
    virtual void drawWith(SceneRenderer& renderer) = 0;
};

/// Whoever draws while a frame is being culled.
class DrawSink {
public:
    virtual ~DrawSink() = default;

    /// Draws the solid surfaces among these, and returns the number of draw commands.
    virtual size_t draw(const DrawList& list) = 0;

    virtual void draw(DrawSource& /*source*/) {}

    /// Takes the blended surfaces to be drawn at the end, in place of the frame's. The list must last until then.
    virtual void drawLast(const DrawList& /*blended*/) {}

    /// Waits for what has been drawn, and returns the picture's depths, bottom row first. Only these pixels are read,
    /// and the others are left as they are for the rest of the frame.
    virtual std::span<const float> readDepth(const PixelRect& pixels) = 0;

    /// Whether the picture may be finished part by part.
    virtual bool takesParts() const { return true; }
};

/// Hands a frame's draws to a sink as far as they have come. Without a sink they only stay in the frame.
class DrawQueue {
public:
    DrawQueue(Frame& frame, DrawSink* sink) : frame_(frame), sink_(sink) {}

    /// Draws what has been added to the frame since the last call. Blended surfaces are kept for the end.
    void flush() {
        if (drawnInParts_ || flushed_ == frame_.draws.size()) return;
        submit({std::span(frame_.draws).subspan(flushed_)});
        flushed_ = frame_.draws.size();
    }

    /// For a technique that finishes the picture part by part. The parts must cover the picture, because the frame's
    /// solid draws are then not drawn again.
    void submitPart(const DrawList& list) {
        if (!takesParts()) return;
        drawnInParts_ = true;
        if (!list.draws.empty()) submit(list);
    }

    bool takesParts() const { return sink_ != nullptr && sink_->takesParts(); }

    /// Draws what is pending. It counts as a wait, unless nothing has been drawn since the last one. It needs a sink.
    std::span<const float> readDepth(const PixelRect& pixels) {
        flush();
        if (std::exchange(drawsAtLastWait_, frame_.counts.draws) != frame_.counts.draws) ++frame_.counts.waits;
        return sink_->readDepth(pixels);
    }

    /// For draws that are not in the frame.
    void submit(const DrawList& list) {
        if (sink_ != nullptr) frame_.counts.draws += sink_->draw(list);
    }
    void submit(DrawSource& source, const DrawList& blended) {
        if (sink_ == nullptr) return;
        sink_->draw(source);
        sink_->drawLast(blended);
    }

private:
    Frame& frame_;
    DrawSink* sink_;
    size_t flushed_ = 0;
    std::optional<uint64_t> drawsAtLastWait_;
    bool drawnInParts_ = false;
};

}  // namespace sightline
