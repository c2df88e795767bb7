#include "techniques/cells/map/partition.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

#include "techniques/cells/map/cover.h"

namespace sightline {
namespace {

/// So many of the planes with the most area on them compete for each split.
constexpr size_t kCandidates = 6;
constexpr size_t kBalanceSamples = 200;

/// Sheets that are not structural split a region only if they cover this much of its section. Furniture seldom does.
constexpr double kLeastCoverage = 0.4;
constexpr double kLeastCoveredArea = 0.08;  // And so many square metres.

// Beyond these, sheets are left out.
constexpr size_t kMostDepth = 160;
constexpr size_t kMostNodes = 120'000;

/// The part of a node's plane that is inside its region, and the sheets on it.
struct Section {
    Polygon polygon;
    std::vector<Sheet> sheets;
};

class Splitter {
public:
    Splitter(std::vector<Plane> planes, const SceneScale& scale, Progress& progress)
        : planes_(std::move(planes)), scale_(scale), progress_(progress), areaOnPlane_(planes_.size()) {}

    /// The first six nodes are the sides of the bounds.
    void run(std::vector<Sheet> sheets) {
        for (const Sheet& sheet : sheets) result.bounds.add(boundsOf(sheet.polygon));
        result.bounds = result.bounds.grown(static_cast<float>(scale_.metre));
        for (int axis = 0; axis < 3; ++axis) {
            const dvec3 normal = dmat3(1)[axis];
            region_.push_back({normal, result.bounds.min[axis]});
            region_.push_back({-normal, -result.bounds.max[axis]});
        }
        for (uint32_t side = 0; side < 6; ++side) {
            result.nodes.push_back({region_[side], side + 1, BspNode::kLeaf});
            sections.push_back({sectionOf(region_[side].loosened(-scale_.tolerance))});
        }
        const uint32_t inside = split(std::move(sheets), 0, 1);
        result.nodes[5].front = inside;
    }

    Partition result;
    std::vector<Section> sections;

private:
    /// Returns a child. The region's share of the whole work runs from `begun` to `ended`.
    uint32_t split(std::vector<Sheet> sheets, double begun, double ended) {
        progress_.advance(begun);
        const bool exhausted = region_.size() >= kMostDepth || result.nodes.size() >= kMostNodes;
        const uint32_t chosen = exhausted ? kNone : choosePlane(sheets);
        if (chosen == kNone) return BspNode::kLeaf | result.leafCount++;

        const Plane plane = planes_[chosen];
        const auto node = static_cast<uint32_t>(result.nodes.size());
        result.nodes.push_back({plane});
        sections.push_back({sectionOf(plane)});
        std::vector<Sheet> front;
        std::vector<Sheet> back;
        for (Sheet& sheet : sheets) distribute(std::move(sheet), chosen, front, back);
        sheets = {};

        const double share = static_cast<double>(front.size()) / static_cast<double>(front.size() + back.size() + 1);
        const double between = glm::mix(begun, ended, share);
        region_.push_back(plane);
        const uint32_t frontChild = split(std::move(front), begun, between);
        region_.back() = plane.flipped();
        const uint32_t backChild = split(std::move(back), between, ended);
        region_.pop_back();
        result.nodes[node].front = frontChild;
        result.nodes[node].back = backChild;
        return node;
    }

    void distribute(Sheet sheet, uint32_t splitter, std::vector<Sheet>& front, std::vector<Sheet>& back) {
        const Plane& plane = planes_[splitter];
        const DistanceRange range = distanceRange(sheet.polygon, plane);
        const bool inFront = sheet.plane != splitter && range.max > scale_.tolerance;
        const bool behind = sheet.plane != splitter && range.min < -scale_.tolerance;
        if (inFront && behind) {
            Sheet other = sheet;
            other.polygon = clipped(sheet.polygon, plane.flipped());
            other.area = area(other.polygon);
            sheet.polygon = clipped(sheet.polygon, plane);
            sheet.area = area(sheet.polygon);
            back.push_back(std::move(other));
        }
        if (inFront || behind) {
            (inFront ? front : back).push_back(std::move(sheet));
            return;
        }
        // A sliver that stands on the plane also lies within the tolerance of it, but covers nothing.
        const double alignment = glm::dot(planes_[sheet.plane].normal, plane.normal);
        if (std::abs(alignment) < kLeastCoverAlignment) return;
        if (alignment < 0) sheet.cover = reversed(sheet.cover);
        sections.back().sheets.push_back(std::move(sheet));
    }

    /// kNone if no plane is worth a split.
    uint32_t choosePlane(const std::vector<Sheet>& sheets) {
        const bool structural = std::ranges::any_of(sheets, &Sheet::structural);
        uint32_t best = kNone;
        double bestScore = 0;
        for (const auto& [covered, plane] : largestPlanes(sheets, structural)) {
            const double coverage = covered / std::max(area(sectionOf(planes_[plane])), covered);
            if (!structural && (coverage < kLeastCoverage || covered < kLeastCoveredArea * scale_.metre * scale_.metre))
                continue;
            const double score = covered * std::sqrt(coverage) * evenness(sheets, planes_[plane]);
            if (best == kNone || score > bestScore) std::tie(best, bestScore) = std::pair(plane, score);
        }
        return best;
    }

    std::vector<std::pair<double, uint32_t>> largestPlanes(const std::vector<Sheet>& sheets, bool structural) {
        std::vector<std::pair<double, uint32_t>> found;
        for (const Sheet& sheet : sheets) {
            if (structural && !sheet.structural) continue;
            if (areaOnPlane_[sheet.plane] == 0) found.emplace_back(0, sheet.plane);
            // What is only a mark comes last.
            const bool real = opaque(sheet.cover) || sheet.cover == kGlass;
            areaOnPlane_[sheet.plane] += (real ? sheet.area : 0) + scale_.tolerance * scale_.metre;
        }
        for (auto& [covered, plane] : found) covered = std::exchange(areaOnPlane_[plane], 0);
        const size_t count = std::min(found.size(), kCandidates);
        std::ranges::partial_sort(found, found.begin() + static_cast<ptrdiff_t>(count), std::greater());
        found.resize(count);
        return found;
    }

    /// Greater for a plane that halves the sheets and cuts few of them.
    double evenness(const std::vector<Sheet>& sheets, const Plane& plane) const {
        std::array<double, 4> counts{};  // On it, in front, behind, cut.
        double total = 0;
        for (size_t i = 0; i < sheets.size(); i += sheets.size() / kBalanceSamples + 1, ++total) {
            const DistanceRange range = distanceRange(sheets[i].polygon, plane);
            ++counts[(range.max > scale_.tolerance ? 1 : 0) + (range.min < -scale_.tolerance ? 2 : 0)];
        }
        return (total + 4 * std::min(counts[1], counts[2])) / (total + 8 * counts[3]);
    }

    Polygon sectionOf(const Plane& plane) {
        Polygon section = squareIn(plane, result.bounds.centre(), glm::length(result.bounds.size()));
        for (const Plane& side : region_) {
            clip(section, side, scratch_);
            section.swap(scratch_);
        }
        return section;
    }

    std::vector<Plane> planes_;
    SceneScale scale_;
    Progress& progress_;
    std::vector<Plane> region_;  ///< The current region is in front of all these.
    std::vector<double> areaOnPlane_;
    Polygon scratch_;
};

/// Cuts a polygon along the planes below a child, and calls `visit(piece, leaf)`.
template <typename Visitor>
void forEachLeafPiece(const std::vector<BspNode>& nodes, uint32_t child, Polygon polygon, double rounding,
                      const Visitor& visit) {
    while ((child & BspNode::kLeaf) == 0) {
        const BspNode& node = nodes[child];
        const DistanceRange range = distanceRange(polygon, node.plane);
        const bool behind = range.min < -rounding;
        if (behind && range.max > rounding) {
            forEachLeafPiece(nodes, node.front, clipped(polygon, node.plane), rounding, visit);
            polygon = clipped(polygon, node.plane.flipped());
        }
        child = behind ? node.back : node.front;
    }
    visit(std::move(polygon), child & ~BspNode::kLeaf);
}

std::vector<Border> bordersIn(const std::vector<BspNode>& nodes, uint32_t node, const Section& section,
                              double tolerance) {
    std::vector<Border> borders;
    if (section.polygon.size() < 3) return borders;
    const CoverCutter cutter(nodes[node].plane, section.sheets, tolerance);
    const double rounding = tolerance / 1024;
    forEachLeafPiece(nodes, nodes[node].front, section.polygon, rounding, [&](Polygon side, uint32_t front) {
        forEachLeafPiece(nodes, nodes[node].back, std::move(side), rounding, [&](Polygon both, uint32_t back) {
            for (CoveredPiece& piece : cutter.cut(std::move(both))) {
                const double size = area(piece.polygon);
                borders.push_back({std::move(piece.polygon), size, node, front, back, piece.cover});
            }
        });
    });
    return borders;
}

}  // namespace

Partition partitionSpace(SheetSet set, const SceneScale& scale, Progress& progress) {
    progress.begin("Splitting space");
    Splitter splitter(std::move(set.planes), scale, progress);
    splitter.run(std::move(set.sheets));
    Partition partition = std::move(splitter.result);

    progress.begin("Finding openings");
    std::vector<std::vector<Border>> borders(partition.nodes.size());
    std::atomic<size_t> done = 0;
    tbb::parallel_for(size_t{0}, borders.size(), [&](size_t node) {
        borders[node] =
            bordersIn(partition.nodes, static_cast<uint32_t>(node), splitter.sections[node], scale.tolerance);
        progress.advance(static_cast<double>(++done) / static_cast<double>(borders.size()));
    });
    for (std::vector<Border>& some : borders) std::ranges::move(some, std::back_inserter(partition.borders));
    return partition;
}

}  // namespace sightline
