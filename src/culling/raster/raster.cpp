// The screen is cut into upright strips, one a thread. Each walks the hierarchy front to back, tests boxes against its
// part of a depth buffer, and rasterises the clusters that pass (strip.cpp, kernels.h). Since it knows which triangles
// can win a sample, the driver gets little more than the exact visible set, with no round trip to the GPU.
#include "culling/raster/raster.h"

#include <algorithm>
#include <utility>

#include "culling/sketch.h"

namespace sightline {
namespace {

/// Every strip walks the top of the tree and the nodes that cross its borders, so more than this gain nothing.
constexpr size_t kMostStrips = 16;

/// A change of the scissor rectangle costs about as much as the depth test in this many tiles.
constexpr int kScissorTiles = 40;

uint64_t keyOf(const Draw& draw) {
    return uint64_t{draw.instance} << 32 | draw.cluster;
}

size_t stripCount(const Hierarchy& hierarchy, const RasterOptions& options) {
    // Only one traversal can know whether it has met another copy of an item.
    if (hierarchy.top.duplicates > 0) return 1;
    return std::min(kMostStrips, options.threads > 0 ? options.threads : WorkerPool::cores());
}

}  // namespace

RasterOcclusion::RasterOcclusion(const Hierarchy& hierarchy, SideTables& sideTables, const RasterOptions& options)
    : options_(options), pool_(stripCount(hierarchy, options)) {
    const auto makeCorners = [&scene = hierarchy.scene](Progress&) { return CornerTable(scene); };
    const CornerTable& corners = sideTables.request<CornerTable>("corners", "Laying out triangles", makeCorners).wait();
    const size_t count = stripCount(hierarchy, options);
    for (size_t i = 0; i < count; ++i) strips_.push_back(std::make_unique<Strip>(hierarchy, corners));
    shares_.assign(count, 1.0 / static_cast<double>(count));
}

void RasterOcclusion::run(Traversal& traversal, Canvas& canvas) {
    size_ = traversal.view().size;
    placeBorders();
    pool_.run(borders_.size() - 1, [&](size_t i) { strips_[i]->run(traversal, pixelsOf(i), kernels_); });
    rebalance();

    Frame& frame = traversal.frame();
    gather(frame);
    findGlimpses(frame);
    std::erase_if(frame.draws, [](const Draw& draw) { return !draw.triangles.any(); });
    if (!options_.singleTriangles) {
        const Scene& scene = traversal.hierarchy().scene;
        for (Draw& draw : frame.draws) draw.triangles = TriangleMask::firstN(scene.clusters[draw.cluster].triangleCount);
    } else if (options_.glimpses && !glimpses_.empty()) {
        canvas.flushAs(inFull_, glimpses_);
    }
}

void RasterOcclusion::placeBorders() {
    const int columns = (size_.x + DepthBuffer::kTileSide - 1) / DepthBuffer::kTileSide;
    const int count = std::min(static_cast<int>(strips_.size()), columns);
    borders_.assign(1, 0);
    double share = 0;
    for (int i = 1; i < count; ++i) {
        share += shares_[i - 1];
        borders_.push_back(
            std::clamp(static_cast<int>(share * columns + 0.5), borders_.back() + 1, columns - count + i));
    }
    borders_.push_back(columns);
}

/// A strip that took longer than the others becomes narrower.
void RasterOcclusion::rebalance() {
    if (borders_.size() - 1 < strips_.size()) return;
    const double least = 0.2 / static_cast<double>(strips_.size());
    for (int pass = 0; pass < 2; ++pass) {
        double total = 0;
        for (size_t i = 0; i < strips_.size(); ++i) {
            // The root damps the step: work is far from evenly spread within a strip.
            shares_[i] = pass == 0 ? shares_[i] / std::sqrt(std::sqrt(strips_[i]->milliseconds() + 0.01))
                                   : std::max(shares_[i], least);
            total += shares_[i];
        }
        for (double& share : shares_) share /= total;
    }
}

PixelRect RasterOcclusion::pixelsOf(size_t strip) const {
    return {{borders_[strip] * DepthBuffer::kTileSide, 0},
            {std::min(borders_[strip + 1] * DepthBuffer::kTileSide, size_.x) - 1, size_.y - 1}};
}

/// Puts the strips' draws together, each cluster once. Some are left empty.
void RasterOcclusion::gather(Frame& frame) {
    sharedDraws_.clear();
    for (size_t i = 0; i + 1 < borders_.size(); ++i) {
        const Frame& part = strips_[i]->result();
        frame.counts.add(part.counts);
        frame.removals.insert(frame.removals.end(), part.removals.begin(), part.removals.end());
        for (size_t k = 0; k < part.draws.size(); ++k) {
            const Draw& draw = part.draws[k];
            if (strips_[i]->shared()[k] != 0) {
                sharedDraws_.emplace_back(keyOf(draw), frame.draws.size());
            } else if (!draw.triangles.any()) {
                continue;
            }
            frame.draws.push_back(draw);
        }
    }

    std::ranges::sort(sharedDraws_);
    for (size_t i = sharedDraws_.size(); i-- > 1;) {
        if (sharedDraws_[i].first != sharedDraws_[i - 1].first) continue;
        TriangleMask& later = frame.draws[sharedDraws_[i].second].triangles;
        frame.draws[sharedDraws_[i - 1].second].triangles.add(std::exchange(later, {}));
    }
}

/// Adds the sighted triangles to the frame. Those that no strip wants in full become glimpses.
void RasterOcclusion::findGlimpses(Frame& frame) {
    inFull_ = frame.draws;
    glimpses_.clear();
    for (size_t i = 0; i + 1 < borders_.size(); ++i) {
        for (const Sighting& sighting : strips_[i]->sightings()) {
            Draw draw = strips_[i]->result().draws[sighting.draw];
            const uint32_t index = std::ranges::lower_bound(sharedDraws_, std::pair(keyOf(draw), 0U))->second;
            if (inFull_[index].triangles.has(sighting.place)) continue;

            draw.triangles = {};
            draw.triangles.set(sighting.place);
            Glimpse glimpse{draw, sighting.pixels, static_cast<float>(sighting.hiddenTiles) / static_cast<float>(sighting.tiles)};
            const ivec2 side = (sighting.pixels.max - sighting.pixels.min + 1) / DepthBuffer::kTileSide;
            if (sighting.tiles - side.x * side.y / 2 < kScissorTiles) glimpse.pixels = {{0, 0}, size_ - 1};

            if (frame.draws[index].triangles.has(sighting.place)) {
                // Another strip has seen it too.
                Glimpse& other = *std::ranges::find_if(glimpses_, [&](const Glimpse& known) {
                    return keyOf(known.draw) == keyOf(draw) && known.draw.triangles == draw.triangles;
                });
                other.pixels = {glm::min(other.pixels.min, sighting.pixels.min), glm::max(other.pixels.max, sighting.pixels.max)};
                continue;
            }
            frame.draws[index].triangles.set(sighting.place);
            glimpses_.push_back(glimpse);
        }
    }
    std::erase_if(inFull_, [](const Draw& draw) { return !draw.triangles.any(); });
    std::ranges::sort(glimpses_, {}, &Glimpse::hiddenShare);
}

std::vector<Figure> RasterOcclusion::figures() const {
    std::vector<Figure> figures = {{"boxes_tested"}, {"triangles_rasterised"}};
    for (size_t i = 0; i + 1 < borders_.size(); ++i) {
        figures[0].value += static_cast<double>(strips_[i]->boxesTested());
        figures[1].value += static_cast<double>(strips_[i]->trianglesTested());
    }
    return figures;
}

void RasterOcclusion::sketch(std::string_view /*name*/, SketchLayer& layer) const {
    if (borders_.empty()) return;
    const int step = 1 + size_.x / 400;
    Image image{"Nearer is brighter", (size_.x + step - 1) / step, (size_.y + step - 1) / step};
    std::vector<float> samples;
    for (int y = size_.y - 1; y >= 0; y -= step) {
        size_t strip = 0;
        for (int x = 0; x < size_.x; x += step) {
            while (x > pixelsOf(strip).max.x) ++strip;
            samples.push_back(strips_[strip]->buffer().at(x, y));
        }
    }
    const float closest = std::max(std::ranges::max(samples), 1e-30f);
    for (const float closeness : samples) {
        image.pixels.emplace_back(vec3(255 * std::sqrt(std::sqrt(closeness / closest))), 255);
    }
    layer.buffers.push_back(std::move(image));
    for (size_t i = 0; i + 1 < borders_.size(); ++i) {
        layer.addScreenRect(pixelsOf(i).min, pixelsOf(i).max + 1, distinctColour(static_cast<uint32_t>(i)));
    }
    layer.caption = "Each outlined strip is one thread's";
}

}  // namespace sightline
