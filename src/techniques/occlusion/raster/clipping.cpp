// The edges and the plane come from homogeneous coordinates (Olano and Greer 1997), which need no clipping.
// A triangle is clipped only to learn which samples it can reach, and how close it comes there.
#include "techniques/occlusion/raster/clipping.h"

#include <algorithm>
#include <utility>

namespace sightline {
namespace {

/// Each of five cuts adds at most one corner to a triangle; the room to spare is for rounding.
constexpr size_t kMostCorners = 12;

/// Corners are (x w, y w, distance along the view axis).
struct Polygon {
    std::array<dvec3, kMostCorners> corners;
    size_t count = 0;

    /// Keeps the side where dot(normal, corner) + offset >= 0.
    void cut(const dvec3& normal, double offset) {
        std::array<double, kMostCorners> sides;
        size_t outside = 0;
        for (size_t i = 0; i < count; ++i) {
            sides[i] = glm::dot(normal, corners[i]) + offset;
            outside += sides[i] < 0 ? 1 : 0;
        }
        if (outside == count) count = 0;
        if (outside == 0 || count == 0) return;

        std::array<dvec3, kMostCorners> kept;
        size_t keptCount = 0;
        for (size_t from = 0; from < count && keptCount + 2 <= kMostCorners; ++from) {
            const size_t to = from + 1 < count ? from + 1 : 0;
            if (sides[from] >= 0) kept[keptCount++] = corners[from];
            if ((sides[from] < 0) != (sides[to] < 0))
                kept[keptCount++] = glm::mix(corners[from], corners[to], sides[from] / (sides[from] - sides[to]));
        }
        std::copy_n(kept.begin(), keptCount, corners.begin());
        count = keptCount;
    }
};

/// The part of a triangle that the driver could draw. Its functions take (x, y, 1), in samples.
struct Piece {
    Polygon outline;  ///< Corners are (x, y, 1).
    std::array<dvec3, 3> edges;
    dvec3 inverseDepth;
    double closest = 0;
    double farthest = 0;
    double margin = 0;
    double depthError = 0;
    PixelRect samples;
    bool clockwise = false;
    bool sliver = false;
    bool cutByNearPlane = false;
};

double slopeOf(const dvec3& function) {
    return std::abs(function.x) + std::abs(function.y);
}

/// Every plane is moved outwards by the rounding, so that what the driver draws lies inside all of them.
void cutToScreen(const RasterFrame& frame, float slack, Polygon& outline) {
    const double reach = double{slack} * frame.pixelsPerUnitError;
    const auto cutSide = [&](double perX, double perY, double perW) {
        if (frame.orthographic) {
            outline.cut({perX, perY, 0}, perW + reach);
        } else {
            outline.cut({perX, perY, perW}, reach);
        }
    };
    const double start = frame.surelyCut(slack);
    outline.cut({0, 0, 1}, -(frame.orthographic ? start : std::max(start, 1e-3 * frame.nearDistance)));
    cutSide(1, 0, 1);
    cutSide(-1, 0, frame.screen.x);
    cutSide(0, 1, 1);
    cutSide(0, -1, frame.screen.y);
}

/// False if the triangle cannot show in the strip.
bool findPiece(std::array<dvec3, 3> corners, const RasterFrame& frame, const RasterCluster& cluster, Piece& piece) {
    const double slack = cluster.slack;
    const double reach = slack * frame.pixelsPerUnitError;
    Polygon& outline = piece.outline;
    std::ranges::copy(corners, outline.corners.begin());
    outline.count = 3;
    cutToScreen(frame, cluster.slack, outline);
    if (outline.count == 0) return false;

    dvec2 min(std::numeric_limits<double>::infinity());
    dvec2 max = -min;
    piece.closest = 0;
    piece.farthest = std::numeric_limits<double>::infinity();
    for (dvec3& corner : std::span(outline.corners).first(outline.count)) {
        const double inverseDepth = frame.inverseDepthAt(corner.z);
        corner = {dvec2(corner) * (frame.orthographic ? 1 : inverseDepth), 1};
        min = glm::min(min, dvec2(corner));
        max = glm::max(max, dvec2(corner));
        piece.closest = std::max(piece.closest, inverseDepth);
        piece.farthest = std::min(piece.farthest, inverseDepth);
    }
    const double margin = frame.leastMargin + reach * (frame.orthographic ? 1 : piece.closest);
    const dvec2 limit(frame.screen);
    piece.samples = frame.strip.intersection({ivec2(glm::ceil(glm::clamp(min - margin, dvec2(0), limit))),
                                              ivec2(glm::floor(glm::clamp(max + margin, dvec2(-1), limit)))});
    if (piece.samples.empty()) return false;

    double twiceArea = 0;
    for (size_t i = 0, last = outline.count - 1; i < outline.count; last = i++) {
        twiceArea += outline.corners[last].x * outline.corners[i].y - outline.corners[last].y * outline.corners[i].x;
    }
    const double perimeter = 2 * (max.x - min.x + max.y - min.y);
    piece.sliver = std::abs(twiceArea) < kSliverMargins * margin * (perimeter + 8 * margin);
    // From here on the corners are (x w, y w, w), each with its inverse depth times w.
    dvec3 weights(1);
    for (int i = 0; i < 3 && frame.orthographic; ++i) weights[i] = frame.inverseDepthAt(std::exchange(corners[i].z, 1));
    for (int i = 0; i < 3; ++i) piece.edges[i] = glm::cross(corners[i], corners[(i + 1) % 3]);
    const double determinant = glm::dot(piece.edges[1], corners[0]);
    // Snapping can turn a sliver over.
    if (!cluster.twoSided && determinant * cluster.winding < 0 && !piece.sliver) return false;

    piece.clockwise = determinant < 0;
    piece.cutByNearPlane = piece.closest >= frame.inverseDepthAt(frame.surelyKept(cluster.slack));
    piece.margin = margin;
    piece.inverseDepth =
        piece.sliver
            ? dvec3(0, 0, piece.closest * (1 + kSliverLead))
            : (weights[2] * piece.edges[0] + weights[0] * piece.edges[1] + weights[1] * piece.edges[2]) / determinant;
    const double perUnit = frame.orthographic ? frame.inverseDepthPerUnit : piece.closest * piece.closest;
    piece.depthError = 2 * margin * slopeOf(piece.inverseDepth) + piece.closest * kDepthRounding + slack * perUnit +
                       frame.leastDepthError;
    for (dvec3& edge : piece.edges) {
        edge *= std::copysign(1.0, determinant) / std::max(slopeOf(edge), 1e-9 * std::abs(edge.z) + 1e-300);
    }
    return true;
}

Linear linearFrom(const dvec3& function, const ivec2& first) {
    return {static_cast<float>(function.x), static_cast<float>(function.y),
            static_cast<float>(glm::dot(function, dvec3(first, 1)))};
}

ScreenQuad triangleOf(const Piece& piece, Halves half) {
    const auto linear = [&](const dvec3& function) { return linearFrom(function, piece.samples.min); };
    return {.edges = {linear(piece.edges[0]), linear(piece.edges[1]), linear(piece.edges[2]), {0, 0, kFarInside}},
            .diagonal = linear(piece.edges[2]),
            .inverseDepth = linear(piece.inverseDepth),
            .margin = static_cast<float>(piece.margin),
            .depthError = static_cast<float>(piece.depthError),
            .samples = piece.samples,
            .halves = half,
            .sliver = piece.sliver};
}

/// Whether all of a piece is inside both edges, as far as doubles can tell.
bool isInside(const Piece& piece, const dvec3& edge, const dvec3& otherEdge) {
    return std::ranges::all_of(std::span(piece.outline.corners).first(piece.outline.count), [&](const dvec3& corner) {
        return std::min(glm::dot(edge, corner), glm::dot(otherEdge, corner)) > -1e-6;
    });
}

/// Both halves as one, under the first one's plane, if they are convex and flat enough for that.
std::optional<ScreenQuad> join(const Piece& first, const Piece& second) {
    if (first.sliver || second.sliver || first.cutByNearPlane || second.cutByNearPlane) return std::nullopt;
    if (first.clockwise != second.clockwise || !isInside(second, first.edges[0], first.edges[1]) ||
        !isInside(first, second.edges[1], second.edges[2])) {
        return std::nullopt;
    }
    const double margin = std::max(first.margin, second.margin);
    const dvec3 fold = second.inverseDepth - first.inverseDepth;
    double foldError = 0;
    for (size_t i = 0; i < second.outline.count; ++i) {
        foldError = std::max(foldError, std::abs(glm::dot(fold, second.outline.corners[i])) + margin * slopeOf(fold));
    }
    if (foldError > kMostFoldError * std::min(first.farthest, second.farthest)) return std::nullopt;

    const PixelRect samples = first.samples.around(second.samples);
    const auto linear = [&](const dvec3& function) { return linearFrom(function, samples.min); };
    return ScreenQuad{
        .edges = {linear(first.edges[0]), linear(first.edges[1]), linear(second.edges[1]), linear(second.edges[2])},
        .diagonal = linear(first.edges[2]),
        .inverseDepth = linear(first.inverseDepth),
        .margin = static_cast<float>(margin),
        .depthError = static_cast<float>(std::max(first.depthError, second.depthError + foldError)),
        .samples = samples};
}

}  // namespace

ClippedQuad setUpClipped(const RasterFrame& frame, const RasterCluster& cluster, uint32_t quad, Halves halves) {
    const QuadGroup& group = cluster.groups[quad / QuadGroup::kQuads];
    std::array<dvec3, 4> corners{};
    for (int i = 0; i < 4; ++i) {
        const dvec4 local(group.corner(quad % QuadGroup::kQuads, i), 1);
        for (int row = 0; row < 3; ++row) corners[i][row] = glm::dot(dvec4(cluster.rows[row]), local);
    }
    Piece first;
    Piece second;
    const bool firstShows =
        (halves & kFirstHalf) != 0 && findPiece({corners[0], corners[1], corners[2]}, frame, cluster, first);
    const bool secondShows =
        (halves & kSecondHalf) != 0 && findPiece({corners[0], corners[2], corners[3]}, frame, cluster, second);

    ClippedQuad result;
    if (const std::optional<ScreenQuad> whole = firstShows && secondShows ? join(first, second) : std::nullopt) {
        result.parts[result.count++] = {*whole};
        return result;
    }
    if (firstShows) result.parts[result.count++] = {triangleOf(first, kFirstHalf), first.cutByNearPlane};
    if (secondShows) result.parts[result.count++] = {triangleOf(second, kSecondHalf), second.cutByNearPlane};
    return result;
}

}  // namespace sightline
