// Potentially visible sets (Teller, "Visibility Computations in Densely Occluded Polyhedral Environments", 1992).
//
// All the lines through a source portal and then a second one stay between the planes that separate the two. So the
// next portal is cut down to what lies between those planes, and becomes the second one in its turn. Following each
// chain on its own takes exponential time; here the chains that reach a portal share one window on it, their hull,
// which can only let more through. Of a cell that is reached, only what stands between the planes is kept, which is
// Teller's cell-to-object visibility. Nothing is sampled.
#include "techniques/cells/visible_sets.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

namespace sightline {
namespace {

/// A window that has grown so often opens fully, which ends its growing.
constexpr uint8_t kMostGrowths = 6;

/// A window with more corners is replaced by its whole portal too, as the separating planes cost their square.
constexpr size_t kMostCorners = 16;

/// Portals looked at for one sidedness, shared out by source portal. A cell that needs more may see anything.
constexpr size_t kMostSteps = 500'000'000;
constexpr size_t kLeastStepsPerSource = 20'000;
constexpr size_t kThingsPerStep = 8;  // Most have been seen already.

/// Appends the planes through an edge of `a` and a corner of `b` that have `a` behind them and `b` in front.
void addSeparators(PolygonView a, PolygonView b, double rounding, std::vector<Plane>& planes) {
    for (size_t i = 0; i < a.size(); ++i) {
        const dvec3 edge = a[(i + 1) % a.size()] - a[i];
        for (const dvec3& corner : b) {
            const dvec3 normal = normalizeOrZero(glm::cross(edge, corner - a[i]));
            if (normal == dvec3(0)) continue;
            const Plane plane = Plane::through(corner, normal);
            const DistanceRange second = distanceRange(b, plane);
            const bool inFront = second.min >= -rounding;
            if (inFront == (second.max <= rounding)) continue;
            const Plane facing = inFront ? plane : plane.flipped();
            if (distanceRange(a, facing).max > rounding) continue;
            planes.push_back(facing);
            break;
        }
    }
}

/// Something in a cell, as a box that is turned with its instance.
struct CellItem {
    vec3 centre;
    mat3 halfAxes;
    uint32_t instance = 0;
    uint32_t item = 0;

    bool reaches(const Plane& plane, double margin) const {
        const vec3 extent = glm::abs(vec3(plane.normal) * halfAxes);
        return plane.distance(centre) + extent.x + extent.y + extent.z >= -margin;
    }
};

template <typename T>
using PerCell = std::vector<std::vector<T>>;

PerCell<CellItem> itemsIn(const Scene& scene, const CellMap& map) {
    PerCell<CellItem> things(map.cells.size());
    for (uint32_t index = 0; index < scene.instances.size(); ++index) {
        const Instance& instance = scene.instances[index];
        const auto add = [&](uint32_t cell, const Aabb& box, uint32_t item) {
            mat3 halfAxes(instance.transform);
            for (int axis = 0; axis < 3; ++axis) halfAxes[axis] *= box.size()[axis] / 2;
            things[cell].push_back({instance.transform * vec4(box.centre(), 1), halfAxes, index, item});
        };
        const Chunk& chunk = scene.chunkOf(instance);
        const InstanceCells& listed = map.instances[index];
        if (listed.firstCluster == kNone) {
            for (const uint32_t cell : listed.cells.of(map.cellLists)) add(cell, chunk.box(), index);
            continue;
        }
        for (uint32_t entry = listed.firstCluster; entry < listed.firstCluster + chunk.clusterCount(); ++entry) {
            for (const ClusterPart& part : map.clusterParts[entry].of(map.parts))
                add(part.cell, part.box, map.itemOfCluster(entry));
        }
    }
    return things;
}

struct Seen {
    std::vector<uint32_t> cells;
    std::vector<Run> items;
};

class SightLines {
public:
    SightLines(const CellMap& map, const PerCell<uint32_t>& exits, const PerCell<CellItem>& things)
        : map_(map), exits_(exits), things_(things), rounding_(map.tolerance / 4096), windows_(map.portals.size()) {}

    /// Empty if it takes more than `steps`.
    Seen from(uint32_t cell, size_t steps, const Progress& progress) {
        seen_.assign(map_.cells.size(), false);
        seen_[cell] = true;
        seenItems_.assign(map_.itemCount(), false);
        bounds_.clear();
        markThings(cell);
        steps_ = 0;
        for (const uint32_t source : exits_[cell]) {
            progress.check();
            if (!flood(source, steps)) return {};
        }
        Seen seen;
        for (uint32_t other = 0; other < seen_.size(); ++other) {
            if (seen_[other]) seen.cells.push_back(other);
        }
        for (uint32_t item = 0; item < seenItems_.size(); ++item) {
            if (!seenItems_[item]) continue;
            if (item == 0 || !seenItems_[item - 1]) seen.items.push_back({item, 0});
            ++seen.items.back().count;
        }
        return seen;
    }

private:
    struct Window {
        Polygon polygon;
        uint8_t growths = 0;
        bool queued = false;
    };

    PolygonView cornersOf(uint32_t portal) const { return map_.portals[portal].corners.of(map_.corners); }

    bool flood(uint32_t source, size_t steps) {
        queue_.clear();
        widen(source, cornersOf(source));
        for (size_t next = 0; next < queue_.size() && steps_ <= steps; ++next) lookThrough(source, queue_[next]);
        for (const uint32_t portal : queue_) {
            if (windows_[portal].growths > 0 && steps_ <= steps) {
                findBounds(source, portal);
                markThings(map_.portals[portal].to);
            }
            windows_[portal] = {};
        }
        return steps_ <= steps;
    }

    void markThings(uint32_t cell) {
        steps_ += things_[cell].size() / kThingsPerStep;
        for (const CellItem& thing : things_[cell]) {
            const auto reaches = [&](const Plane& bound) { return thing.reaches(bound, map_.margin); };
            if (seenItems_[thing.item] || !std::ranges::all_of(bounds_, reaches)) continue;
            seenItems_[thing.item] = true;
            seenItems_[thing.instance] = true;
        }
    }

    void lookThrough(uint32_t source, uint32_t portal) {
        windows_[portal].queued = false;
        const Plane& plane = map_.portals[portal].plane;
        const std::vector<uint32_t>& exits = exits_[map_.portals[portal].to];
        seen_[map_.portals[portal].to] = true;
        steps_ += exits.size();

        bool bounded = false;
        for (const uint32_t exit : exits) {
            // A line crosses each plane once, and each portal from its back.
            if (distanceRange(cornersOf(source), map_.portals[exit].plane).min >= -rounding_) continue;
            if (distanceRange(cornersOf(exit), plane).max <= rounding_) continue;
            if (windows_[exit].growths >= kMostGrowths) continue;
            if (distanceRange(windows_[portal].polygon, map_.portals[exit].plane).min >= -rounding_) continue;
            if (!std::exchange(bounded, true)) findBounds(source, portal);
            if (cutToBounds(cornersOf(exit))) widen(exit, part_);
        }
    }

    /// The planes that hold, beyond the portal's window, every line through the source and that window.
    void findBounds(uint32_t source, uint32_t portal) {
        bounds_.assign({map_.portals[source].plane, map_.portals[portal].plane});
        if (portal == source) return;
        clip(cornersOf(source), map_.portals[portal].plane.flipped(), part_);
        const Polygon& window = windows_[portal].polygon;
        addSeparators(part_, window, rounding_, bounds_);
        const size_t turnedRound = bounds_.size();
        addSeparators(window, part_, rounding_, bounds_);
        for (size_t i = turnedRound; i < bounds_.size(); ++i) bounds_[i] = bounds_[i].flipped();
        for (size_t i = 2; i < bounds_.size(); ++i) bounds_[i] = bounds_[i].loosened(map_.tolerance);
        steps_ += 2 * part_.size() * window.size();
    }

    /// Leaves the result in `part_`.
    bool cutToBounds(PolygonView polygon) {
        const auto excludes = [&](const Plane& bound) { return distanceRange(polygon, bound).max < 0; };
        if (std::ranges::any_of(bounds_, excludes)) return false;
        part_.assign(polygon.begin(), polygon.end());
        for (const Plane& bound : bounds_) {
            clip(part_, bound, scratch_);
            part_.swap(scratch_);
        }
        return part_.size() >= 3;
    }

    void widen(uint32_t portal, PolygonView part) {
        Window& window = windows_[portal];
        scratch_.assign(part.begin(), part.end());
        scratch_.insert(scratch_.end(), window.polygon.begin(), window.polygon.end());
        Polygon hull = flatHull(scratch_, map_.portals[portal].plane.normal);
        const double size = area(hull);
        if (window.growths > 0 && size <= area(window.polygon) + map_.tolerance * map_.tolerance) return;

        const PolygonView whole = cornersOf(portal);
        if (++window.growths == kMostGrowths || hull.size() > kMostCorners || size > 0.9 * area(whole)) {
            window.growths = kMostGrowths;
            hull.assign(whole.begin(), whole.end());
        }
        window.polygon = std::move(hull);
        if (!std::exchange(window.queued, true)) queue_.push_back(portal);
    }

    const CellMap& map_;
    const PerCell<uint32_t>& exits_;
    const PerCell<CellItem>& things_;
    double rounding_;
    std::vector<Window> windows_;  ///< On each portal: where the lines through the source pass it.
    std::vector<uint32_t> queue_;
    std::vector<bool> seen_;
    std::vector<bool> seenItems_;
    std::vector<Plane> bounds_;
    Polygon part_;
    Polygon scratch_;
    size_t steps_ = 0;
};

/// For each cell, the portals that lead out of it.
PerCell<uint32_t> exitsFor(const CellMap& map, Faces faces) {
    PerCell<uint32_t> exits(map.cells.size());
    for (size_t cell = 0; cell < exits.size(); ++cell) {
        const Run run = map.cells[cell].portals;
        for (uint32_t portal = run.first; portal < run.first + run.count; ++portal) {
            if ((map.portals[portal].openFor & facesBit(faces)) != 0) exits[cell].push_back(portal);
        }
    }
    return exits;
}

}  // namespace

VisibleSets findVisibleSets(const Scene& scene, const CellMap& map, Progress& progress) {
    progress.begin("Following sight lines");
    VisibleSets sets;
    if (map.empty()) return sets;
    const size_t count = map.cells.size();

    const PerCell<CellItem> things = itemsIn(scene, map);
    PerCell<uint32_t> ownExits;
    std::atomic<size_t> done = 0;
    for (const Faces faces : kAllFaces) {
        const PerCell<uint32_t> exits = exitsFor(map, faces);
        if (exits == ownExits) {  // The override changes nothing in this scene.
            for (size_t cell = 0; cell < count; ++cell) sets.sets.push_back(VisibleSet(sets.sets[cell]));
            done += count;
            continue;
        }
        if (faces == Faces::Auto) ownExits = exits;

        size_t sources = 1;
        for (size_t cell = 0; cell < count; ++cell) sources += map.cells[cell].solid == 0 ? exits[cell].size() : 0;
        const size_t steps = std::max(kLeastStepsPerSource, kMostSteps / sources);
        std::vector<Seen> seen(count);
        tbb::enumerable_thread_specific<SightLines> lines([&] { return SightLines(map, exits, things); });
        tbb::parallel_for(size_t{0}, count, [&](size_t cell) {
            if (map.cells[cell].solid == 0)
                seen[cell] = lines.local().from(static_cast<uint32_t>(cell), steps * exits[cell].size(), progress);
            progress.advance(static_cast<double>(++done) / static_cast<double>(count * kAllFaces.size()));
        });
        for (const Seen& one : seen)
            sets.sets.push_back({append(sets.cells, one.cells), append(sets.items, one.items)});
    }
    return sets;
}

}  // namespace sightline
