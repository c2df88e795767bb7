// After Staneker, Bartz and Meissner 2003, "Improving Occlusion Query Efficiency with Occupancy Maps".
// The maps only decide what is asked and when. They never cull.
#include "techniques/occlusion/queries/sorted.h"

#include "culling/sketch.h"
#include "gl/driver.h"
#include "gl/driver_threads.h"

namespace sightline {
namespace {

// What they cost a software driver, in triangles. A GPU draws many more in the same time.
constexpr double kQueryTriangles = 100;
constexpr double kWaitTriangles = 1000;
constexpr double kPixelTriangles = 1.0 / 100;

/// What is drawn unasked is sorted in about this many parts.
constexpr uint64_t kUnaskedParts = 512;

constexpr const char* kPaused = "The latest queries have hidden too little, so the rest is drawn unasked.";
constexpr const char* kSpeck = "It covers so few pixels that it is drawn unasked, while others wait for their answers.";

constexpr u8vec4 kDrawnTileColour{225, 228, 235, 255};

double areaOf(const PixelRect& pixels) {
    return static_cast<double>(pixels.area());
}

uint64_t trianglesOf(const Traversal& traversal, std::span<const Visit> visits) {
    uint64_t triangles = 0;
    for (const Visit& visit : visits) triangles += traversal.nodeOf(visit).triangles;
    return triangles;
}

}  // namespace

void SortedQueries::run(Traversal& traversal, DrawQueue& output) {
    drawn_ = {};
    batchMaps_.clear();
    members_.clear();
    specks_.clear();
    queriesSaved_ = 0;
    trianglesEmitted_ = 0;

    const gl::CallerScope feeding(gl::CallerRole::Feeding);
    queue_.start(traversal);
    while (!queue_.empty() && !hasLostTooMuch(traversal)) {
        fillBatch(traversal);
        ask(traversal, output);
    }
    emitSpecks(traversal, output);
    emitRest(traversal, output);
    loss_ = std::max(0.0, loss_ - risk_ * static_cast<double>(trianglesEmitted_));
}

/// Depth first, the far side of a node that holds the eye would come before the wall next to it. So the large nodes are
/// still opened nearest first.
void SortedQueries::emitRest(Traversal& traversal, DrawQueue& output) {
    const uint64_t mostTriangles = trianglesOf(traversal, queue_.all()) / kUnaskedParts;
    rest_.clear();
    while (!queue_.empty()) {
        const Visit visit = queue_.pop();
        const uint64_t triangles = traversal.nodeOf(visit).triangles;
        if (triangles > mostTriangles && !traversal.isCluster(visit)) {
            traversal.explainNext(kPaused);
            queue_.pushChildren(traversal, visit);
        } else {
            trianglesEmitted_ += triangles;
            rest_.push_back(visit);
        }
    }
    emitter_.emit(traversal, rest_, kPaused, output);
}

void SortedQueries::ask(Traversal& traversal, DrawQueue& output) {
    const std::vector<Visit>& asked = batch_.members();
    if (asked.empty()) return;
    batch_.ask(traversal, output);
    // Specks hide little, so they are kept back to fill this wait.
    if (!specks_.empty()) {
        gl::startSoftwareDrawing();
        emitSpecks(traversal, output);
    }
    const std::vector<Visit>& visible = batch_.waitForAnswers(traversal);
    loss_ += kWaitTriangles + kQueryTriangles * static_cast<double>(asked.size()) -
             static_cast<double>(trianglesOf(traversal, asked) - trianglesOf(traversal, visible));
    for (const Visit& visit : visible) {
        // The pixels of a hidden node's box are paid for by those of its contents.
        loss_ += kPixelTriangles * areaOf(traversal.project(visit).samples(traversal.view().size));
        open(traversal, visit, kQueryPassed);
        sketchMaps(traversal, {});
    }
}

/// In one open hall nearly every answer is "visible", and the rest is sooner drawn unasked. Even the first batch may
/// cost more than a frame can risk, so what is not paid off is carried over, and the next frames ask nothing.
bool SortedQueries::hasLostTooMuch(const Traversal& traversal) const {
    return loss_ > 0 && loss_ > risk_ * static_cast<double>(trianglesEmitted_ + trianglesOf(traversal, queue_.all()));
}

/// Goes through all open nodes, front to back. Each is opened at once, joins the batch, or waits for a later one.
void SortedQueries::fillBatch(Traversal& traversal) {
    const ivec2 screen = traversal.view().size;
    OccupancyMap members;
    OccupancyMap claimed;  // By the members and by the waiting nodes: either may hide what comes after it.
    batch_.clear();
    later_.clear();
    while (!queue_.empty()) {
        const Visit visit = queue_.pop();
        const PixelRect pixels = traversal.project(visit).samples(screen);
        if (pixels.empty()) continue;

        const OccupancyMap::Tiles tiles(pixels, screen);
        if (batch_.policy().isSpeck(traversal, visit, pixels)) {
            traversal.logStep(visit, CullStep::Outcome::Postponed, kSpeck);
            specks_.push_back(visit);
            countAsDrawn(traversal, visit);
        } else if (conflict_ == BatchConflict::AnyOverlap ? claimed.touchesAny(tiles) : claimed.coversAll(tiles)) {
            later_.push_back(visit);
            traversal.logStep(visit, CullStep::Outcome::Postponed,
                              "Nearer nodes of this batch lie on its tiles, and may yet hide it.");
            claimed.mark(tiles);
        } else if (!batch_.add(traversal, visit, pixels)) {
            open(traversal, visit, kNotWorthAQuery);
        } else if (drawn_.coversAll(tiles)) {
            members_.push_back({pixels, static_cast<uint32_t>(batchMaps_.size())});
            members.mark(tiles);
            traversal.logStep(visit, CullStep::Outcome::Asked,
                              "Something is drawn on each of its tiles, so it joins the batch of queries.");
            claimed.mark(tiles);
        } else {
            batch_.removeLast();
            ++queriesSaved_;
            open(traversal, visit,
                 "Nothing is drawn on one of its tiles, so a query would most likely say that it is visible.");
        }
        sketchMaps(traversal, members);
    }
    for (const Visit& visit : later_) queue_.push(visit);
    if (!batch_.members().empty()) batchMaps_.push_back(members);
}

void SortedQueries::sketchMaps(Traversal& traversal, const OccupancyMap& members) const {
    traversal.sketchStep([&] {
        return [drawn = drawn_, members, batch = static_cast<uint32_t>(batchMaps_.size())](SketchLayer& layer) {
            layer.buffers = {drawn.picture("Drawn so far", kDrawnTileColour),
                             members.picture("This batch", distinctColour(batch))};
        };
    });
}

void SortedQueries::open(Traversal& traversal, const Visit& visit, const char* reason) {
    traversal.explainNext(reason);
    if (!batch_.policy().isLeaf(traversal, visit)) return queue_.pushChildren(traversal, visit);
    countAsDrawn(traversal, visit);
    traversal.emit(visit);
}

void SortedQueries::countAsDrawn(const Traversal& traversal, const Visit& visit) {
    const ivec2 screen = traversal.view().size;
    const PixelRect pixels = traversal.project(visit).samples(screen);
    if (!pixels.empty()) drawn_.mark({pixels, screen});
    trianglesEmitted_ += traversal.nodeOf(visit).triangles;
}

void SortedQueries::emitSpecks(Traversal& traversal, DrawQueue& output) {
    emitter_.emit(traversal, specks_, kSpeck, output);
    specks_.clear();
}

std::vector<Figure> SortedQueries::figures() const {
    double pixels = 0;
    for (const Member& member : members_) pixels += areaOf(member.pixels);
    return {{"queries_saved", static_cast<double>(queriesSaved_)}, {"pixels_asked", pixels}};
}

void SortedQueries::sketch(std::string_view name, SketchLayer& layer) const {
    constexpr uint32_t kMapsShown = 5;
    if (name == "Query batches") {
        for (const Member& member : members_) {
            layer.addScreenRect(member.pixels.min, member.pixels.max + 1, distinctColour(member.batch));
        }
        layer.caption = std::to_string(members_.size()) + " queries in " + std::to_string(batchMaps_.size()) +
                        " batches, a colour for each";
        return;
    }
    layer.buffers.push_back(drawn_.picture("Drawn so far", kDrawnTileColour));
    for (uint32_t i = 0; i < batchMaps_.size() && i < kMapsShown; ++i) {
        layer.buffers.push_back(batchMaps_[i].picture("Batch " + std::to_string(i + 1), distinctColour(i)));
    }
}

}  // namespace sightline
