#include "techniques/frustum/report.h"

#include <fmt/format.h>

#include <algorithm>

#include "culling/sketch.h"
#include "culling/traversal.h"
#include "geometry/polygon.h"
#include "spatial/volumes.h"

namespace sightline {
namespace {

/// More volumes than this make a sketch that nobody can read.
constexpr size_t kMostSketched = 60;

/// One frame of the frustum alone, through a real traversal, so that siblings are tested together as they are in a
/// frame. It stops at what is wholly inside, so its cost follows the frustum's sides.
struct Replay {
    Replay(const Hierarchy& hierarchy, FrustumFilter& filter, const View& view) {
        filter.begin(view);
        const ActiveFilter active{&filter, Stage::Frustum};
        Frame frame;
        Traversal traversal(hierarchy);
        traversal.begin(view, {{&active, 1}}, frame);
        std::vector<Visit> stack;
        traversal.root(stack);
        while (!stack.empty()) {
            const Visit visit = stack.back();
            stack.pop_back();
            // A duplicated item reaches beyond its leaf, so what was found about the leaf does not hold for it.
            const bool holdsCopies = hierarchy.top.duplicates > 0 && traversal.spaceOf(visit).inWorld();
            if (visit.settled != 0 && !holdsCopies) {
                clustersInside += traversal.nodeOf(visit).clusters;
            } else if (traversal.isCluster(visit)) {
                crossing.push_back(traversal.drawOf(visit));
            } else {
                traversal.expand(visit, stack);
            }
        }
        planeTests = static_cast<double>(frame.counts.planeTests);
    }

    double planeTests = 0;
    uint64_t clustersInside = 0;
    std::vector<Draw> crossing;  ///< The clusters whose volumes cross a plane.
};

double planeTestsWith(const Hierarchy& hierarchy, const FrustumOptions& options, const View& before, const View& view) {
    FrustumFilter filter(hierarchy, options);
    if (options.planeCoherency || options.motionCoherency) const Replay earlier(hierarchy, filter, before);
    return Replay(hierarchy, filter, view).planeTests;
}

bool anyTriangleInside(const Space& space, uint32_t index) {
    const Cluster& cluster = space.chunk->clusters[index];
    const std::array<vec4, kFrustumPlanes> planes = space.frustumPlanes();
    Polygon part;
    Polygon rest;
    for (uint32_t i = 0; i < cluster.triangleCount; ++i) {
        const auto [a, b, c] = space.chunk->corners(cluster.firstTriangle + i);
        part.assign({a, b, c});
        for (size_t plane = 0; plane < planes.size() && !part.empty(); ++plane) {
            clip(part, {dvec3(planes[plane]), -planes[plane].w}, rest);
            part.swap(rest);
        }
        if (!part.empty()) return true;
    }
    return false;
}

void sketchVolume(const Volumes& volumes, const Space& space, uint32_t node, const u8vec4& colour, SketchLayer& layer) {
    std::vector<vec3> corners;
    volumes.withShapes(space.chunkIndex,
                       [&](const auto& shapes) { return shapes[node].addFront({space.eye}, corners); });
    for (vec3& corner : corners) corner = *space.transform * vec4(corner, 1);

    // An edge inside a flat face is shared by two triangles that follow each other, and is left out.
    const auto normalAt = [&](size_t i) {
        return normalizeOrZero(glm::cross(corners[i + 1] - corners[i], corners[i + 2] - corners[i]));
    };
    const auto fansOut = [&](size_t i) {
        return i + 3 < corners.size() && corners[i] == corners[i + 3] && corners[i + 2] == corners[i + 4] &&
               glm::dot(normalAt(i), normalAt(i + 3)) > 0.999f;
    };
    for (size_t i = 0; i < corners.size(); i += 3) {
        if (i == 0 || !fansOut(i - 3)) layer.lines.push_back({corners[i], corners[i + 1], colour});
        layer.lines.push_back({corners[i + 1], corners[i + 2], colour});
        if (!fansOut(i)) layer.lines.push_back({corners[i + 2], corners[i], colour});
    }
}

/// Best first, so that only the near part of the tree is opened.
std::vector<uint32_t> nearestItems(const Hierarchy& hierarchy, const View& view) {
    const Space world(hierarchy, view, kNone);
    const FrustumFilter filter(hierarchy, {});
    Counts counts;
    std::vector<uint32_t> items;
    std::vector<Visit> queue(hierarchy.top.items.empty() ? 0 : 1);
    while (!queue.empty() && items.size() < kMostSketched) {
        std::ranges::pop_heap(queue, std::greater(), &Visit::distance);
        Visit visit = queue.back();
        queue.pop_back();
        Verdict verdict = Verdict::Keep;
        filter.test(world, {&visit, 1}, {&verdict, 1}, counts);
        if (verdict == Verdict::Remove) continue;
        const Node& node = world.nodes[visit.node];
        if (node.leaf() && std::ranges::count(items, node.first) == 0) items.push_back(node.first);
        for (uint32_t child = node.first; child < node.first + node.childCount; ++child) {
            queue.push_back({.node = child, .distance = world.distanceTo(world.nodes[child].box)});
            std::ranges::push_heap(queue, std::greater(), &Visit::distance);
        }
    }
    return items;
}

}  // namespace

std::vector<Figure> frustumFigures(const Hierarchy& hierarchy, const FrustumOptions& options, const View& before,
                                   const View& view) {
    FrustumOptions used{false, false, false};
    FrustumFilter plainFilter(hierarchy, used);
    const Replay plain(hierarchy, plainFilter, view);
    double tests = plain.planeTests;
    std::vector<Figure> figures = {{"plane_tests_without_savings", tests}};
    const auto addSaving = [&](const char* name, bool FrustumOptions::*saving) {
        if (!(options.*saving)) return;
        used.*saving = true;
        const double left = planeTestsWith(hierarchy, used, before, view);
        figures.push_back({name, tests - left});
        tests = left;
    };
    addSaving("saved_by_masking", &FrustumOptions::masking);
    addSaving("saved_by_plane_coherency", &FrustumOptions::planeCoherency);
    addSaving("saved_by_motion_coherency", &FrustumOptions::motionCoherency);

    const auto falselyKept = static_cast<double>(std::ranges::count_if(plain.crossing, [&](const Draw& kept) {
        return !anyTriangleInside(Space(hierarchy, view, kept.instance), kept.cluster);
    }));
    const uint64_t kept = std::max<uint64_t>(1, plain.clustersInside + plain.crossing.size());
    figures.push_back({"false_visible_clusters", falselyKept});
    figures.push_back({"false_visible_percent", 100 * falselyKept / static_cast<double>(kept)});
    return figures;
}

void sketchVolumes(const Hierarchy& hierarchy, const View& view, SketchLayer& layer) {
    const std::vector<uint32_t> items = nearestItems(hierarchy, view);
    for (const uint32_t index : items) {
        const Item& item = hierarchy.top.items[index];
        const Space space(hierarchy, view, item.instance);
        if (hierarchy.top.volumes) {
            sketchVolume(*hierarchy.top.volumes, space, item.chunkNode, distinctColour(index), layer);
        } else {
            layer.addBox(space.nodes[item.chunkNode].box, distinctColour(index), *space.transform);
        }
    }
    layer.caption = fmt::format("The volumes of the {} nearest things in the frustum.", items.size());
}

}  // namespace sightline
