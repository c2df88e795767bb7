// The screen is cut into upright strips. For each, a thread walks the hierarchy front to back, tests boxes against its
// part of a depth buffer, and rasterises the clusters that pass (strip.cpp, kernels.h). Since it knows which triangles
// can win a sample, the driver gets little more than the exact visible set, with no round trip to the GPU.
#include "techniques/occlusion/raster/raster.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/large_arrays.h"
#include "base/stopwatch.h"
#include "culling/sketch.h"

namespace sightline {
namespace {

/// Every strip walks the top of the tree and the nodes that cross its borders, so more than this gain nothing.
constexpr size_t kMostThreads = 16;

size_t threadCount(const Hierarchy& hierarchy, const RasterOptions& options) {
    // Only one traversal can know whether it has met another copy of an item.
    if (hierarchy.top.duplicates > 0) return 1;
    return std::min(kMostThreads, options.threads > 0 ? options.threads : WorkerPool::cores());
}

}  // namespace

RasterOcclusion::RasterOcclusion(const Hierarchy& hierarchy, SideTables& sideTables, WorkerPool& workers,
                                 const RasterOptions& options)
    : hierarchy_(hierarchy),
      options_(options),
      quads_(sideTables.shared<PerChunk<QuadTable>>("quads")),
      anyCutOuts_(std::ranges::count(hierarchy.scene.surfaces, AlphaMode::Mask, &Surface::alphaMode) > 0),
      sharedPool_(workers) {
    update();
}

void RasterOcclusion::update() {
    quads_.update(hierarchy_, [](const Chunk& chunk) { return QuadTable(chunk); });
    const size_t threads = threadCount(hierarchy_, options_);
    if (threads == threads_) return;
    threads_ = threads;
    layout_ = StripLayout(threads);
    if (options_.threads > 0) ownPool_ = std::make_unique<WorkerPool>(threads);
    while (strips_.size() < layout_.mostStrips()) strips_.push_back(std::make_unique<Strip>(hierarchy_, quads_));
}

/// The strips' borders move in every frame, but together they always need about the same room.
void RasterOcclusion::shareOutBlocks() {
    size_t count = 0;
    for (const PixelRect& pixels : layout_.strips()) count += DepthBuffer::blocksFor(pixels);
    if (blocks_.size() < count) {
        blocks_.clear();
        makeRoom(blocks_, count + count / 8);
        blocks_.resize(count + count / 8);
    }
    rooms_.clear();
    std::span rest(blocks_);
    for (const PixelRect& pixels : layout_.strips()) {
        rooms_.push_back(rest.first(DepthBuffer::blocksFor(pixels)));
        rest = rest.subspan(rooms_.back().size());
    }
}

void RasterOcclusion::run(Traversal& traversal, DrawQueue& output) {
    if (threads_ > 1) traversal.frame().steps = nullptr;  // Several walks at once have no order.
    layout_.place(traversal.view().size);
    shareOutBlocks();
    milliseconds_.assign(layout_.strips().size(), 0);
    unfinished_.resize(layout_.strips().size());
    std::iota(unfinished_.begin(), unfinished_.end(), 0);
    const bool byParts = options_.byParts && options_.singleTriangles && output.takesParts();
    const bool readsBack = byParts && options_.readBack && anyCutOuts_;

    // A strip takes one round, unless it stops to learn from the driver what its nearer cut-outs hide.
    for (bool first = true; !unfinished_.empty(); first = false) {
        const auto read = [&](size_t task) {
            if (!first) strips_[unfinished_[task]]->readBack(output);
        };
        const auto cull = [&](size_t task) {
            const size_t i = unfinished_[task];
            const Stopwatch watch;
            if (first) strips_[i]->begin(traversal, layout_.strips()[i], rooms_[i]);
            strips_[i]->cull(kernels_, readsBack);
            milliseconds_[i] += watch.milliseconds();
        };
        const auto draw = [&](size_t task) {
            if (!byParts) return;
            const Strip& strip = *strips_[unfinished_[task]];
            output.submitPart(strip.inFull());
            output.submitPart(strip.scissored());
        };
        (ownPool_ ? *ownPool_ : sharedPool_).run(unfinished_.size(), read, cull, draw);
        std::erase_if(unfinished_, [&](size_t i) { return strips_[i]->finished(); });
    }

    gather(traversal.frame());
    if (traversal.frame().narrowSky) findSky(traversal.frame().sky, traversal.view().size);
    if (!options_.singleTriangles) widenToClusters(traversal);
    layout_.learn(milliseconds_);
}

/// Puts the strips' draws together, each cluster once.
void RasterOcclusion::gather(Frame& frame) {
    sharedDraws_.clear();
    for (size_t i = 0; i < layout_.strips().size(); ++i) {
        const Frame& part = strips_[i]->result();
        frame.counts.add(part.counts);
        frame.removals.insert(frame.removals.end(), part.removals.begin(), part.removals.end());
        for (size_t k = 0; k < part.draws.size(); ++k) {
            const Draw& draw = part.draws[k];
            if (!draw.triangles.any()) continue;
            if (strips_[i]->shared()[k] != 0) {
                sharedDraws_.emplace_back(draw.key(), frame.draws.size());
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
    std::erase_if(frame.draws, [](const Draw& draw) { return !draw.triangles.any(); });
}

void RasterOcclusion::findSky(SkyArea& sky, const ivec2& screen) const {
    sky.setNowhere(screen);
    for (size_t i = 0; i < layout_.strips().size(); ++i) strips_[i]->buffer().addOpenTiles(sky);
}

/// Gives each draw back the triangles that the rasteriser left out. Those that a filter trimmed stay out, as counted.
void RasterOcclusion::widenToClusters(Traversal& traversal) const {
    for (Draw& draw : traversal.frame().draws) {
        if (draw.transition != 0) continue;
        draw.triangles = TriangleMask::firstN(hierarchy_.world.clusterOf(draw).triangleCount);
        for (const auto& [filter, stage] : traversal.tests().filters) {
            if (!filter->trims() || (draw.level != 0 && stage == Stage::Cells)) continue;
            Space space(hierarchy_, traversal.view(), draw.instance);
            space.useChunk(hierarchy_.world, draw.chunk);
            filter->trim(space, draw.cluster, draw.triangles);
        }
    }
}

std::vector<Figure> RasterOcclusion::figures() const {
    std::vector<Figure> figures = {{"boxes_tested"}, {"triangles_rasterised"}};
    for (size_t i = 0; i < layout_.strips().size(); ++i) {
        figures[0].value += static_cast<double>(strips_[i]->boxesTested());
        figures[1].value += static_cast<double>(strips_[i]->trianglesTested());
    }
    return figures;
}

void RasterOcclusion::sketch(std::string_view /*name*/, SketchLayer& layer) const {
    const std::span<const PixelRect> pixels = layout_.strips();
    if (pixels.empty()) return;
    const ivec2 size = pixels.back().max + 1;
    const int step = 1 + size.x / 400;
    Image image{"Nearer is brighter", (size.x + step - 1) / step, (size.y + step - 1) / step};
    std::vector<float> samples;
    for (int y = size.y - 1; y >= 0; y -= step) {
        size_t strip = 0;
        for (int x = 0; x < size.x; x += step) {
            while (x > pixels[strip].max.x) ++strip;
            samples.push_back(strips_[strip]->buffer().at(x, y));
        }
    }
    const float closest = std::max(std::ranges::max(samples), 1e-30f);
    for (const float inverseDepth : samples) {
        image.pixels.emplace_back(vec3(255 * std::sqrt(std::sqrt(inverseDepth / closest))), 255);
    }
    layer.buffers.push_back(std::move(image));
    for (size_t i = 0; i < layout_.strips().size(); ++i) {
        layer.addScreenRect(pixels[i].min, pixels[i].max + 1, distinctColour(static_cast<uint32_t>(i)));
    }
    layer.caption = "Each outlined strip is culled by itself";
}

}  // namespace sightline
