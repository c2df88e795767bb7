#include "techniques/cells/map/merging.h"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <queue>
#include <utility>

namespace sightline {
namespace {

/// An opening pays for its test while it is less than this share of the surface of the smaller side. One whole side of
/// a cube is a sixth, so a room with a glass wall stays a cell.
constexpr double kWidestPortal = 0.2;

/// Below this surface, in square metres, a cell holds too little to pay for any but a narrower and narrower portal.
constexpr double kSmallCell = 40;

/// What is thinner than this on average, in metres, is no place to stand in.
constexpr double kThinCell = 0.3;

/// Glass counts as this much of an opening, so that a window is a portal however wide, unless it closes nothing off.
constexpr double kGlassWeight = 0.05;

/// An opening in more planes than this is ragged, and costs as many tests: it counts as that much wider, up to a limit.
constexpr double kNeatPlanes = 6;
constexpr double kMostRaggedness = 4;

struct Opening {
    double area = 0;
    uint64_t planes = 0;  ///< A bit for each, by a hash, which counts them well enough.

    Opening& operator+=(const Opening& other) {
        area += other.area;
        planes |= other.planes;
        return *this;
    }
};

/// One leaf, or several that have been merged.
struct Group {
    double surface = 0;
    double volume = 0;
    double facingIn = 0;  ///< The part of the surface that is drawn when seen from inside.
    double facingOut = 0;
    dvec3 moment{0};  ///< Over the surface, and so inside a convex leaf.
    dvec3 anchor{0};  ///< The apex of the pyramids that a leaf's volume is summed from.
    uint32_t room = kNone;
    bool named = false;                    ///< A room, or the outside.
    std::map<uint32_t, Opening> openings;  ///< Towards each neighbour.
};

class Merger {
public:
    Merger(const Partition& partition, const SceneScale& scale)
        : scale_(scale), groups_(partition.leafCount), parents_(partition.leafCount) {
        std::iota(parents_.begin(), parents_.end(), 0);
        for (const Border& border : partition.borders) {
            const Plane& plane = partition.nodes[border.node].plane;
            addSide(border.front, border, plane, border.cover);
            addSide(border.back, border, plane.flipped(), reversed(border.cover));
            if (!border.open() || border.front == border.back) continue;
            const Opening opening{border.area * (border.cover == kGlass ? kGlassWeight : 1),
                                  uint64_t{1} << (border.node * 0x9e3779b1U >> 26)};
            groups_[border.front].openings[border.back] += opening;
            groups_[border.back].openings[border.front] += opening;
        }
        groups_[0].surface = std::numeric_limits<double>::infinity();
        groups_[0].named = true;
    }

    /// Each room starts from the largest leaf in its hull. Where hulls overlap, a leaf belongs to the smallest.
    void seedRooms(const std::vector<RoomHull>& rooms) {
        std::vector<uint32_t> seeds(rooms.size(), kNone);
        for (uint32_t leaf = 1; leaf < groups_.size(); ++leaf) {
            const Group& group = groups_[leaf];
            if (group.surface <= 0 || group.facingOut > group.facingIn) continue;
            uint32_t best = kNone;
            for (uint32_t room = 0; room < rooms.size(); ++room) {
                if (best != kNone && rooms[room].volume >= rooms[best].volume) continue;
                if (rooms[room].contains(group.moment / group.surface)) best = room;
            }
            if (best != kNone && (seeds[best] == kNone || group.volume > groups_[seeds[best]].volume))
                seeds[best] = leaf;
        }
        for (uint32_t room = 0; room < rooms.size(); ++room) {
            if (seeds[room] == kNone) continue;
            groups_[seeds[room]].room = room;
            groups_[seeds[room]].named = authored_ = true;
        }
    }

    /// Merges across the widest opening, again and again.
    void merge(Progress& progress) {
        for (uint32_t a = 0; a < groups_.size(); ++a) {
            for (const auto& [b, open] : groups_[a].openings) {
                if (a < b) queue_.emplace(width(a, b), a, b);
            }
        }
        while (!queue_.empty()) {
            progress.check();
            const auto [queued, first, second] = queue_.top();
            queue_.pop();
            const uint32_t a = find(first);
            const uint32_t b = find(second);
            if (a == b || (groups_[a].named && groups_[b].named)) continue;
            const double now = width(a, b);
            if (now < 1 && !authored_) continue;
            if (now < queued) {
                queue_.emplace(now, a, b);
            } else if (groups_[a].openings.size() >= groups_[b].openings.size()) {
                absorb(a, b);
            } else {
                absorb(b, a);
            }
        }
    }

    /// Cells are numbered in the order of their first leaves, so neighbours have close numbers.
    MergedLeaves result() {
        MergedLeaves merged;
        std::vector<uint32_t> cellOfGroup(groups_.size(), kNone);
        for (uint32_t leaf = 0; leaf < groups_.size(); ++leaf) {
            const Group& group = groups_[find(leaf)];
            uint32_t& cell = cellOfGroup[find(leaf)];
            if (cell == kNone) {
                cell = static_cast<uint32_t>(merged.cells.size());
                const bool thin = 2 * group.volume <= kThinCell * scale_.metre * group.surface;
                const bool solid = !group.named && (authored_ || thin || group.facingOut > group.facingIn);
                merged.cells.push_back({.room = group.room, .solid = solid ? 1U : 0U});
            }
            merged.cellOfLeaf.push_back(cell);
        }
        return merged;
    }

private:
    /// The leaf is in front of the plane, and `cover` is as seen from there.
    void addSide(uint32_t leaf, const Border& border, const Plane& plane, uint8_t cover) {
        Group& group = groups_[leaf];
        const dvec3 centre = middle(border.polygon);
        if (group.surface == 0) group.anchor = centre;
        group.surface += border.area;
        group.volume += border.area * plane.distance(group.anchor) / 3;
        group.moment += centre * border.area;
        if (!opaque(cover)) return;
        ((cover & (kFacesFront | kTwoSided)) != 0 ? group.facingIn : group.facingOut) += border.area;
    }

    uint32_t find(uint32_t leaf) {
        while (parents_[leaf] != leaf) leaf = parents_[leaf] = parents_[parents_[leaf]];
        return leaf;
    }

    /// The opening between two groups over the widest that would pay as a portal.
    double width(uint32_t a, uint32_t b) const {
        const Opening& opening = groups_[a].openings.at(b);
        const double surface = std::max(std::min(groups_[a].surface, groups_[b].surface), opening.area);
        const double smallness = std::min(1.0, surface / (kSmallCell * scale_.metre * scale_.metre));
        const double raggedness = std::clamp(std::popcount(opening.planes) / kNeatPlanes, 1.0, kMostRaggedness);
        return opening.area * raggedness / (surface * kWidestPortal * smallness);
    }

    void absorb(uint32_t a, uint32_t b) {
        Group& kept = groups_[a];
        Group gone = std::exchange(groups_[b], {});
        parents_[b] = a;
        kept.surface += gone.surface - 2 * gone.openings.at(a).area;
        kept.volume += gone.volume;
        kept.facingIn += gone.facingIn;
        kept.facingOut += gone.facingOut;
        kept.room = std::min(kept.room, gone.room);
        kept.named = kept.named || gone.named;
        kept.openings.erase(b);
        gone.openings.erase(a);
        for (const auto& [other, open] : gone.openings) {
            groups_[other].openings.erase(b);
            groups_[other].openings[a] = kept.openings[other] += open;
            queue_.emplace(width(a, other), a, other);
        }
    }

    SceneScale scale_;
    std::vector<Group> groups_;
    std::vector<uint32_t> parents_;
    std::priority_queue<std::tuple<double, uint32_t, uint32_t>> queue_;
    bool authored_ = false;
};

}  // namespace

MergedLeaves mergeLeaves(const Partition& partition, const std::vector<RoomHull>& rooms, const SceneScale& scale,
                         Progress& progress) {
    progress.begin("Merging cells");
    Merger merger(partition, scale);
    merger.seedRooms(rooms);
    merger.merge(progress);
    return merger.result();
}

}  // namespace sightline
