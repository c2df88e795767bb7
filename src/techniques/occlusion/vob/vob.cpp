// After Bartz, Meissner and Huettner 1999, "OpenGL-assisted Occlusion Culling for Large Polygonal Models".
// A node's volume is drawn under the depth test and writes a mark of its own into the stencil buffer. If the mark is
// not found in the volume's rectangle, the node is hidden.
#include "techniques/occlusion/vob/vob.h"

#include <algorithm>
#include <cstring>

#include "culling/sketch.h"
#include "render/scissor.h"
#include "techniques/occlusion/shared/occupancy_map.h"

namespace sightline {
namespace {

/// The stencil buffer has eight bits, and is cleared when they are used up.
constexpr size_t kMarks = 255;

/// A rectangle is read in strips of this many rows, so that a visible volume is seldom read to its end.
constexpr int kStripRows = 32;

}  // namespace

void VirtualOcclusionBuffer::run(Traversal& traversal, DrawQueue& output) {
    screen_ = traversal.view().size;
    stencil_.assign(size_t{1} * screen_.x * screen_.y, 0);
    lastMark_ = 0;
    pixelsRead_ = 0;

    queue_.start(traversal);
    while (!queue_.empty()) {
        gatherVolumes(traversal);
        if (volumes_.empty()) continue;
        output.flush();
        drawVolumes();
        traversal.frame().counts.queries += volumes_.size();
        ++traversal.frame().counts.waits;
        for (const Volume& volume : volumes_) {
            if (leftItsMark(volume)) {
                traversal.explainNext("Its volume left a mark in the stencil buffer.");
                open(traversal, volume.visit);
            } else {
                traversal.logStep(volume.visit, CullStep::Outcome::Culled,
                                  "Its volume left no mark in the stencil buffer.");
            }
        }
    }
}

/// Takes the nearest nodes for as long as they lie apart on the screen: none can then hide another, or its mark.
void VirtualOcclusionBuffer::gatherVolumes(Traversal& traversal) {
    volumes_.clear();
    proxies_.clear();
    OccupancyMap taken;
    while (!queue_.empty() && volumes_.size() < kMarks) {
        const PixelRect pixels = traversal.project(queue_.nearest()).samples(screen_);
        if (!pixels.empty() && taken.touchesAny({pixels, screen_})) return;
        const Visit visit = queue_.pop();
        if (pixels.empty()) continue;
        if (policy_.worthAsking(traversal.view(), pixels) && proxies_.add(traversal, visit)) {
            volumes_.push_back({visit, pixels});
            taken.mark({pixels, screen_});
            traversal.logStep(visit, CullStep::Outcome::Asked,
                              "Its volume is drawn into the stencil buffer, under the depth test.");
        } else {
            traversal.explainNext(kNotWorthAQuery);
            open(traversal, visit);
        }
    }
}

void VirtualOcclusionBuffer::drawVolumes() {
    if (lastMark_ + volumes_.size() > kMarks) {
        glClear(GL_STENCIL_BUFFER_BIT);
        lastMark_ = 0;
    }
    proxies_.beginDrawing();
    glEnable(GL_STENCIL_TEST);
    glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE);
    glEnable(GL_SCISSOR_TEST);  // A proxy is larger than what it holds, and must stay out of its neighbours' pixels.
    for (size_t i = 0; i < volumes_.size(); ++i) {
        Volume& volume = volumes_[i];
        volume.mark = ++lastMark_;
        scissorTo(volume.pixels);
        glStencilFunc(GL_ALWAYS, volume.mark, 0xff);
        proxies_.draw(i);
    }
    glDisable(GL_SCISSOR_TEST);
    glDisable(GL_STENCIL_TEST);
    Proxies::endDrawing();
}

/// Reads from the top down, since what shows of a thing is most often its top.
bool VirtualOcclusionBuffer::leftItsMark(const Volume& volume) {
    const int bottom = volume.pixels.min.y;
    const int band = step_ == 1 ? kStripRows : step_;
    for (int top = volume.pixels.max.y; top >= bottom; top -= band) {
        const int rows = std::min(band, top - bottom + 1);
        if (step_ == 1 ? rowsHoldMark(volume, top - rows + 1, rows) : rowsHoldMark(volume, top - rows / 2, 1)) {
            return true;
        }
    }
    return false;
}

bool VirtualOcclusionBuffer::rowsHoldMark(const Volume& volume, int firstRow, int rows) {
    const int width = volume.pixels.max.x - volume.pixels.min.x + 1;
    uint8_t* first = &stencil_[size_t{1} * firstRow * screen_.x + volume.pixels.min.x];
    glPixelStorei(GL_PACK_ROW_LENGTH, screen_.x);
    glReadPixels(volume.pixels.min.x, firstRow, width, rows, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, first);
    glPixelStorei(GL_PACK_ROW_LENGTH, 0);
    pixelsRead_ += size_t{1} * width * rows;

    for (int row = 0; row < rows; ++row) {
        if (std::memchr(first + size_t{1} * row * screen_.x, volume.mark, width) != nullptr) return true;
    }
    return false;
}

void VirtualOcclusionBuffer::open(Traversal& traversal, const Visit& visit) {
    if (policy_.isLeaf(traversal, visit)) {
        traversal.emit(visit);
    } else {
        queue_.pushChildren(traversal, visit);
    }
}

void VirtualOcclusionBuffer::sketch(std::string_view /*name*/, SketchLayer& layer) const {
    if (stencil_.empty()) return;
    Image& image = layer.buffers.emplace_back(Image{"Stencil marks", screen_.x, screen_.y});
    for (int y = screen_.y - 1; y >= 0; --y) {
        for (const uint8_t mark : std::span(stencil_).subspan(size_t{1} * y * screen_.x, screen_.x)) {
            image.pixels.push_back(mark != 0 ? distinctColour(mark) : u8vec4(24, 26, 32, 255));
        }
    }
    layer.caption = "What was read back of the stencil buffer, a colour for each volume";
}

}  // namespace sightline
