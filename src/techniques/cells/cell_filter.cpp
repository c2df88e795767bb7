#include "techniques/cells/cell_filter.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "culling/sketch.h"
#include "techniques/cells/depth_uncertainty.h"

namespace sightline {
namespace {

/// An instance in more cells is judged by where its nodes are, which is quicker than going through the list.
constexpr uint32_t kShortList = 12;

constexpr uint64_t kRegionBits = (uint64_t{1} << SeenCells::kMostRegions) - 1;

constexpr u8vec4 kViewerColour(255, 214, 0, 255);
constexpr u8vec4 kSeenColour(64, 220, 96, 255);

/// Projects a box only if it is asked to, and only once.
class LazyRect {
public:
    LazyRect(const Space& space, const View& view, const Aabb& box) : space_(space), view_(view), box_(box) {}

    const PixelRect& get() {
        if (!std::exchange(known_, true)) rect_ = space_.project(view_, box_).samples(view_.size);
        return rect_;
    }

private:
    const Space& space_;
    const View& view_;
    const Aabb& box_;
    PixelRect rect_;
    bool known_ = false;
};

}  // namespace

CellFilter::CellFilter(const Hierarchy& hierarchy, Pending<CellMap> cells, std::string_view name, int half)
    : hierarchy_(hierarchy), pending_(std::move(cells)), name_(name), firstBit_(half * SeenCells::kMostRegions) {}

bool CellFilter::begin(const View& view) {
    view_ = &view;
    map_ = pending_.get();
    if (map_ == nullptr) return false;
    if (occluders_.empty()) {
        for (const InstanceCells& instance : map_->instances) occluders_.push_back(instance.occluder != 0 ? 1 : 0);
    }
    changed_ = !hierarchy_.world.matchesScene();
    if (!map_->empty()) changes_.update(hierarchy_.world, *map_);
    if (map_->empty()) {
        idleReason_ = "This scene has no rooms to work with";
    } else if (changes_.tooMany()) {
        idleReason_ = "Off while its walls are cut or streamed, or too many of them are hidden";
    } else if (view.orthographic) {
        idleReason_ = "Off with an orthographic camera";
    } else if (!depthIsFineEnough()) {
        idleReason_ = "Too far from the walls to rely on the depth buffer";
    } else {
        findViewerCells();
        seen_.reset(map_->cells.size(), view.size);
        for (const uint32_t cell : viewerCells_) seen_.add(cell, seen_.screen());
        idleReason_ = look(viewerCells_, seen_);
        seen_.formRegions(*map_);
        if (changed_) seen_.widenRegions(hierarchy_.world.bounds(), static_cast<float>(map_->margin));
    }
    return active();
}

/// From far enough away, what stands behind a wall by more than the map's margin can win the depth test against it.
bool CellFilter::depthIsFineEnough() const {
    const float distance = map_->bounds.distanceTo(view_->eye);
    return depthUncertainty(*view_, distance) <= map_->margin;
}

/// The near plane cuts walls, so the viewer is in every cell that the pyramid up to it touches.
void CellFilter::findViewerCells() {
    const std::array<dvec3, 4> near = view_->nearCorners();
    const std::array<dvec3, 5> pyramid = {view_->eye, near[0], near[1], near[2], near[3]};
    viewerCells_.clear();
    map_->forEachCellNear(pyramid, map_->tolerance, [&](uint32_t cell) {
        if (std::ranges::find(viewerCells_, cell) == viewerCells_.end()) viewerCells_.push_back(cell);
    });
    eyeCell_ = map_->cellAt(view_->eye);
}

void CellFilter::test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
                      Counts& /*counts*/) const {
    for (size_t i = 0; i < visits.size(); ++i) verdicts[i] = judge(space, visits[i]);
}

Verdict CellFilter::judge(const Space& space, Visit& visit) const {
    const Node& node = space.nodes[visit.node];
    if (space.inWorld() && !node.leaf()) return judgeByRegions(space, node.box, visit.regions);

    const uint32_t index = space.inWorld() ? hierarchy_.top.items[node.first].instance : space.instance;
    if (!listed(index)) return judgeDisplaced(space, node, visit.regions);
    if (!seen_.keeps(index)) return Verdict::Remove;
    const InstanceCells& instance = map_->instances[index];
    const bool detailed = instance.firstCluster != kNone;
    if (detailed && node.leaf() && !space.inWorld()) {
        const auto shown = [&](const ClusterPart& part) { return shows(space, part); };
        return std::ranges::any_of(partsOf(space, node.first), shown) ? Verdict::Keep : Verdict::Remove;
    }
    if (detailed && instance.cells.count > kShortList) return judgeByRegions(space, node.box, visit.regions);

    const std::span<const uint32_t> cells = instance.cells.of(map_->cellLists);
    const Verdict verdict = judgeByCells(space, node.box, cells);
    if (verdict != Verdict::KeepAll || !detailed) return verdict;
    // Each of its triangles may be in just one of the cells. The insides of walls are left to trim().
    const auto seen = [&](uint32_t cell) { return seen_.windowsOf(cell).count > 0 || map_->cells[cell].solid != 0; };
    return std::ranges::all_of(cells, seen) ? Verdict::KeepAll : Verdict::Keep;
}

/// The map does not list it, so its cells are looked up, once it is small enough to be in few.
Verdict CellFilter::judgeDisplaced(const Space& space, const Node& node, uint64_t& regions) const {
    constexpr uint32_t kMostClusters = 4;
    const Verdict verdict = judgeByRegions(space, node.box, regions);
    if (verdict != Verdict::Keep || node.clusters > kMostClusters) return verdict;
    std::array<dvec3, 8> corners;
    for (int i = 0; i < 8; ++i) corners[i] = glm::dmat4x3(*space.transform) * dvec4(node.box.corner(i), 1);
    LazyRect rect(space, *view_, node.box);
    bool seen = false;
    map_->forEachCellNear(corners, map_->margin, [&](uint32_t cell) {
        seen = seen || (seen_.windowsOf(cell).count > 0 && seen_.windowsOf(cell).overlap(rect.get()));
    });
    return seen ? Verdict::Keep : Verdict::Remove;
}

Verdict CellFilter::judgeByRegions(const Space& space, const Aabb& box, uint64_t& regions) const {
    const Aabb world = space.worldBox(box);
    if (seen_.windowsOf(CellMap::kOutside).wholeScreen && !world.overlaps(map_->bounds)) return Verdict::KeepAll;

    LazyRect rect(space, *view_, box);
    const std::span<const SeenCells::Region> all = seen_.regions();
    uint64_t touched = 0;
    for (uint64_t rest = regions >> firstBit_ & kRegionBits; rest != 0; rest &= rest - 1) {
        const auto index = static_cast<size_t>(std::countr_zero(rest));
        if (index >= all.size()) break;
        if (all[index].box.overlaps(world) && !all[index].rect.intersection(rect.get()).empty()) {
            touched |= uint64_t{1} << index;
        }
    }
    regions = (regions & ~(kRegionBits << firstBit_)) | touched << firstBit_;
    return touched == 0 ? Verdict::Remove : Verdict::Keep;
}

/// KeepAll if the box is wholly within a window of one of the cells.
Verdict CellFilter::judgeByCells(const Space& space, const Aabb& box, std::span<const uint32_t> cells) const {
    LazyRect rect(space, *view_, box);
    Verdict verdict = Verdict::Remove;
    for (const uint32_t cell : cells) {
        const Windows& windows = seen_.windowsOf(cell);
        if (windows.wholeScreen) return Verdict::KeepAll;
        if (windows.count == 0 || !windows.overlap(rect.get())) continue;
        if (windows.contain(rect.get())) return Verdict::KeepAll;
        verdict = Verdict::Keep;
    }
    return verdict;
}

std::span<const ClusterPart> CellFilter::partsOf(const Space& space, uint32_t cluster) const {
    const uint32_t entry = map_->instances[space.instance].firstCluster + cluster;
    if (!seen_.keeps(map_->itemOfCluster(entry))) return {};
    return map_->clusterParts[entry].of(map_->parts);
}

bool CellFilter::shows(const Space& space, const ClusterPart& part) const {
    const Windows& windows = seen_.windowsOf(part.cell);
    if (windows.count == 0) return false;
    return windows.wholeScreen || windows.overlap(space.project(*view_, part.box).samples(view_->size));
}

void CellFilter::trim(const Space& space, uint32_t cluster, TriangleMask& triangles) const {
    if (!listed(space.instance) || map_->instances[space.instance].firstCluster == kNone) return;
    TriangleMask shown;
    for (const ClusterPart& part : partsOf(space, cluster)) {
        if (shows(space, part)) shown.add({part.triangles});
    }
    triangles.keepOnly(shown);
}

size_t CellFilter::seenRooms() const {
    return std::ranges::count_if(seen_.cells(), [&](uint32_t cell) { return map_->cells[cell].solid == 0; });
}

std::string CellFilter::status() const {
    if (map_ == nullptr) return pending_.status();
    if (idleReason_ != nullptr) return idleReason_;
    const Cell& cell = map_->cells[eyeCell_];
    std::string place = fmt::format("In cell {}", eyeCell_);
    if (cell.solid != 0) place = "Inside a wall";
    if (cell.room != kNone) place = "In " + hierarchy_.scene.rooms[cell.room];
    if (eyeCell_ == CellMap::kOutside) place = "Outside";
    return fmt::format("{}, seeing {} of {} cells{}", place, seenRooms(),
                       std::ranges::count(map_->cells, 0U, &Cell::solid),
                       map_->leaks.empty() ? "" : "; " + map_->leaks.front());
}

std::vector<Figure> CellFilter::figures() const {
    return {{name_ + "_cells_seen", active() ? static_cast<double>(seenRooms()) : 0}};
}

std::vector<std::string> CellFilter::sketchNames() const {
    return {"All cells", "Visible cells"};
}

void CellFilter::sketch(std::string_view name, SketchLayer& layer) const {
    if (map_ == nullptr) return;
    if (name == "All cells") {
        for (uint32_t cell = 0; cell < map_->cells.size(); ++cell) outline(cell, distinctColour(cell), layer);
        layer.caption = "Each cell in a colour of its own";
    } else if (name == "Visible cells" && active()) {
        for (const uint32_t cell : seen_.cells()) {
            if (cell != eyeCell_) outline(cell, kSeenColour, layer);
        }
        outline(eyeCell_, kViewerColour, layer);
        layer.caption = "Yellow: the cell you are in. Green: the cells seen from it";
    }
}

void CellFilter::outline(uint32_t cell, const u8vec4& colour, SketchLayer& layer) const {
    const std::span<const vec3> ends = map_->cells[cell].outline.of(map_->outlines);
    for (size_t i = 0; i < ends.size(); i += 2) layer.lines.push_back({ends[i], ends[i + 1], colour});
}

}  // namespace sightline
