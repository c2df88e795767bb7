#include "measure/cracks.h"

#include <algorithm>
#include <optional>

#include "measure/draws_at_pixels.h"

namespace sightline {
namespace {

/// Cracks are rare; among thousands of wrong pixels, the few that are cracks are not worth the search.
constexpr size_t kMostSearchedForCracks = 5000;

/// In sub-pixel steps: the sample, and a ring beyond where snapping can have moved an outline from.
constexpr std::array<std::array<double, 2>, 9> kCrackProbes = {
    {{0, 0}, {2, 0}, {1.5, 1.5}, {0, 2}, {-1.5, 1.5}, {-2, 0}, {-1.5, -1.5}, {0, -2}, {1.5, -1.5}}};

/// A vertex is stored as floats, so one that lies on another face's edge misses it by this share of its coordinates.
constexpr double kVertexRounding = 0x1p-22;

/// Relative to the eye, anticlockwise from the front.
struct WallFace {
    std::array<dvec3, 3> corners;
    double rounding = 0;
    bool twoSided = false;
};

std::vector<WallFace> opaqueFacesOf(std::span<const Draw> draws, const World& world, const View& view) {
    std::vector<WallFace> faces;
    for (const Draw& draw : draws) {
        const Instance& instance = world.instance(draw.instance);
        const Cluster& cluster = world.clusterOf(draw);
        const Surface& surface = world.surfaceOf(draw);
        if (!surface.opaque()) continue;
        const dmat3 linear = mat3(instance.transform);
        const dvec3 origin = instance.transform[3];
        const double rounding =
            kVertexRounding * (glm::length(origin) + glm::length(linear * dvec3(cluster.box.magnitude())));
        draw.triangles.forEach([&](uint32_t place) {
            WallFace& face = faces.emplace_back(WallFace{{}, rounding, surface.showsBack(view.faces)});
            const std::array<vec3, 3> corners = world.chunk(draw.chunk).corners(cluster.firstTriangle + place);
            for (size_t i = 0; i < 3; ++i) face.corners[i] = linear * dvec3(corners[i]) + (origin - view.eye);
            if (instance.mirrored != 0) std::swap(face.corners[1], face.corners[2]);
        });
    }
    return faces;
}

/// Where the ray meets a side of the face that is drawn, if it does.
std::optional<dvec3> pointOnFace(const WallFace& face, const dvec3& from, const dvec3& direction) {
    const auto& [a, b, c] = face.corners;
    const dvec3 normal = glm::cross(b - a, c - a);
    const double approach = glm::dot(normal, direction);
    if (approach == 0 || (approach > 0 && !face.twoSided)) return std::nullopt;
    const double along = glm::dot(normal, a - from) / approach;
    if (along < 0) return std::nullopt;

    const dvec3 point = from + along * direction;
    // Beside a sharp corner, a point can be close to the lines of all edges and yet far from the face.
    const dvec3 nearestInBox = glm::clamp(point, glm::min(a, glm::min(b, c)), glm::max(a, glm::max(b, c)));
    if (glm::distance(point, nearestInBox) > face.rounding) return std::nullopt;
    for (size_t i = 0; i < 3; ++i) {
        const dvec3 inwards = glm::cross(normal, face.corners[(i + 1) % 3] - face.corners[i]);
        if (glm::dot(inwards, point - face.corners[i]) < -face.rounding * glm::length(inwards)) return std::nullopt;
    }
    return point;
}

}  // namespace

bool behindWatertightWall(const ivec2& pixel, const FrameCapture& reference, LoadedScene& loaded, const View& view) {
    const std::vector<WallFace> faces =
        opaqueFacesOf(drawsAtPixels({pixel}, reference, loaded, view), loaded.world(), view);
    const dmat4 relativeFromClip = glm::inverse(view.clipFromRelative);
    const auto inFront = [&](const dvec3& point) {
        const dvec4 clip = view.clipFromRelative * dvec4(point, 1);
        return clip.z / clip.w > reference.depthAt(pixel) * (1 + kDepthRounding) + view.precision.depthStep;
    };
    return std::ranges::all_of(kCrackProbes, [&](const std::array<double, 2>& steps) {
        const dvec2 position = dvec2(pixel) + 0.5 + dvec2(steps[0], steps[1]) * double{view.precision.subPixelStep};
        const auto atDepth = [&](double depth) {
            const dvec4 point = relativeFromClip * dvec4(2.0 * position / dvec2(view.size) - 1.0, depth, 1);
            return dvec3(point) / point.w;
        };
        const dvec3 onNearPlane = atDepth(1);
        const dvec3 direction = atDepth(0.5) - onNearPlane;
        return std::ranges::any_of(faces, [&](const WallFace& face) {
            const std::optional<dvec3> point = pointOnFace(face, onNearPlane, direction);
            return point && inFront(*point);
        });
    });
}

std::vector<ivec2> takeCracks(std::vector<ivec2>& pixels, const FrameCapture& reference, const FrameCapture& picture,
                              Pipeline& pipeline, const View& view) {
    PipelineSpec byWalls{.settings = pipeline.spec().settings};
    for (const TechniqueRow& row : table().techniques) {
        if (row.sealsCracks && pipeline.ran(row)) byWalls.add(row);
    }
    if (byWalls.techniques.empty() || pixels.size() > kMostSearchedForCracks) return {};

    std::optional<FrameCapture> sealed;  // It costs a frame, and most frames have no crack.
    std::vector<ivec2> cracks;
    std::erase_if(pixels, [&](const ivec2& pixel) {
        if (picture.sameGeometryAt(pixel, reference)) return false;
        if (!behindWatertightWall(pixel, reference, pipeline.loaded(), view)) return false;
        if (!sealed) {
            Pipeline alone(pipeline.loaded(), byWalls);
            gl::Target target;
            drawAndWait(alone, view, target, {picture.look});
            sealed = captureFrame(alone, view, target, picture.look);
        }
        if (!sealed->sameGeometryAt(pixel, picture)) return false;
        cracks.push_back(pixel);
        return true;
    });
    return cracks;
}

}  // namespace sightline
