#include "techniques/shared/seams.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <unordered_map>

namespace sightline {
namespace {

/// The side of a box of the grid of corners, in metres.
constexpr double kBoxSize = 2;

/// An edge that crosses more boxes is not searched for T-junctions.
constexpr int64_t kMostBoxes = 512;

/// Points filed in a grid, with those that are within the tolerance of each other taken as one.
class PointGrid {
public:
    explicit PointGrid(const SceneScale& scale) : boxSize_(kBoxSize * scale.metre), tolerance_(scale.tolerance) {}

    uint32_t add(const dvec3& point) {
        uint32_t found = kNone;
        forEachNear(point, point, [&](uint32_t other) {
            if (maxComponent(glm::abs(points[other] - point)) <= tolerance_) found = std::min(found, other);
        });
        if (found != kNone) return found;
        boxes_[keyOf(boxOf(point))].push_back(static_cast<uint32_t>(points.size()));
        points.push_back(point);
        return static_cast<uint32_t>(points.size() - 1);
    }

    /// The points along an edge, in order and with both its ends.
    std::vector<uint32_t> along(uint32_t from, uint32_t to) const {
        const dvec3 edge = points[to] - points[from];
        std::vector<std::pair<double, uint32_t>> stops{{0, from}, {1, to}};
        forEachNear(points[from], points[to], [&](uint32_t other) {
            const dvec3 offset = points[other] - points[from];
            const double t = glm::dot(offset, edge) / glm::dot(edge, edge);
            if (other == to || t <= 0 || t >= 1) return;
            if (maxComponent(glm::abs(offset - t * edge)) <= tolerance_) stops.emplace_back(t, other);
        });
        std::ranges::sort(stops);
        std::vector<uint32_t> result;
        result.reserve(stops.size());
        for (const auto& [t, point] : stops) result.push_back(point);
        return result;
    }

    std::vector<dvec3> points;

private:
    /// The grid is shifted so that round coordinates do not lie between two boxes.
    ivec3 boxOf(const dvec3& point) const { return glm::floor(glm::clamp(point / boxSize_ + 0.37, -5e5, 5e5)); }

    static uint64_t keyOf(const ivec3& box) {
        const glm::u64vec3 bits(box + (1 << 20));
        return bits.x << 42 | bits.y << 21 | bits.z;
    }

    template <typename Visitor>
    void forEachNear(const dvec3& a, const dvec3& b, const Visitor& visit) const {
        const ivec3 low = boxOf(glm::min(a, b) - tolerance_);
        const ivec3 size = boxOf(glm::max(a, b) + tolerance_) - low + 1;
        if (int64_t{size.x} * size.y * size.z > kMostBoxes) return;
        for (int i = 0; i < size.x * size.y * size.z; ++i) {
            const auto box = boxes_.find(keyOf(low + ivec3(i % size.x, i / size.x % size.y, i / (size.x * size.y))));
            if (box != boxes_.end()) std::ranges::for_each(box->second, visit);
        }
    }

    double boxSize_;
    double tolerance_;
    std::unordered_map<uint64_t, std::vector<uint32_t>> boxes_;
};

struct Stretch {
    double depth = 0;  ///< Minus its height, so that the highest sorts first.
    uint32_t low = 0;
    uint32_t high = 0;
    uint32_t piece = 0;
    int direction = 1;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the 0 in the generated comparison for a pointer.
    auto operator<=>(const Stretch&) const = default;
};

std::vector<Stretch> stretchesOf(const std::vector<uint32_t>& ends, uint32_t piece, bool mirrored,
                                 const PointGrid& grid, int up) {
    std::vector<Stretch> stretches;
    for (size_t i = 0; i < ends.size(); i += 2) {
        if (ends[i] == ends[i + 1]) continue;
        const auto [low, high] = std::minmax(ends[i], ends[i + 1]);
        const bool forwards = (low == ends[i]) != mirrored;
        const std::vector<uint32_t> stops = grid.along(low, high);
        for (size_t k = 1; k < stops.size(); ++k) {
            const uint32_t a = stops[k - 1];
            const uint32_t b = stops[k];
            stretches.push_back({-std::max(grid.points[a][up], grid.points[b][up]), std::min(a, b), std::max(a, b),
                                 piece, (a < b) == forwards ? 1 : -1});
        }
    }
    return stretches;
}

}  // namespace

Seams findSeams(const std::vector<PlacedPiece>& pieces, int up, const SceneScale& scale, const Progress& progress) {
    PointGrid grid(scale);
    std::vector<std::vector<uint32_t>> ends(pieces.size());
    for (size_t piece = 0; piece < pieces.size(); ++piece) {
        progress.check();
        const glm::dmat4x3 transform(pieces[piece].instance->transform);
        for (const vec3& end : pieces[piece].piece->openEdges)
            ends[piece].push_back(grid.add(transform * dvec4(end, 1)));
    }

    std::vector<std::vector<Stretch>> ofPiece(pieces.size());
    tbb::parallel_for(0U, static_cast<uint32_t>(pieces.size()), [&](uint32_t piece) {
        progress.check();
        ofPiece[piece] = stretchesOf(ends[piece], piece, pieces[piece].instance->mirrored != 0, grid, up);
    });
    std::vector<Stretch> all;
    for (const std::vector<Stretch>& some : ofPiece) all.insert(all.end(), some.begin(), some.end());
    std::ranges::sort(all);

    Seams result{{}, std::vector<std::vector<SeamUse>>(pieces.size())};
    for (size_t i = 0; i < all.size(); ++i) {
        const Stretch& stretch = all[i];
        if (i == 0 || stretch.low != all[i - 1].low || stretch.high != all[i - 1].high) {
            result.seams.push_back(
                {-stretch.depth, glm::distance(grid.points[stretch.low], grid.points[stretch.high])});
        }
        result.seams.back().pieces.push_back(stretch.piece);
        result.ofPiece[stretch.piece].push_back({static_cast<uint32_t>(result.seams.size() - 1), stretch.direction});
    }
    return result;
}

}  // namespace sightline
