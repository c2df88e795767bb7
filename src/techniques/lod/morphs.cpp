// The two ways from one level to the next of Hoppe 1996, "Progressive Meshes". In a geomorph all vertices slide at
// once, here each to the nearest point of the next level. In a progressive mesh they go one at a time, each along an
// edge onto a vertex that stays. Either way a vertex's path depends on its position alone, so the surface never tears.
#include "techniques/lod/morphs.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <queue>
#include <tuple>

#include "techniques/lod/facets.h"

namespace sightline {
namespace {

/// In errors of the next level. A vertex any farther from it is of something that goes altogether, and does not slide.
constexpr float kLongestSlide = 6;

/// Among collapses that keep the shape equally well, the shorter comes first.
constexpr float kLengthCost = 0.05f;

/// The distinct points of a level, and the way of each.
struct MorphPlan {
    std::vector<uint32_t> places;  ///< For each corner of the fine facets.
    std::vector<vec3> points;
    std::vector<bool> stays;  ///< The next level has the point too.
    std::vector<Morph> ways;
};

MorphPlan planOf(std::span<const MeshFacet> fine, std::span<const MeshFacet> coarse) {
    std::vector<vec3> corners;
    for (const std::span<const MeshFacet> level : {fine, coarse}) {
        for (const MeshFacet& facet : level) corners.insert(corners.end(), facet.points.begin(), facet.points.end());
    }
    MorphPlan plan{numberPoints(corners)};
    plan.points.resize(std::ranges::max(plan.places) + 1);
    plan.stays.resize(plan.points.size());
    for (size_t i = 0; i < corners.size(); ++i) {
        plan.points[plan.places[i]] = corners[i];
        if (i >= 3 * fine.size()) plan.stays[plan.places[i]] = true;
    }
    plan.places.resize(3 * fine.size());
    for (const vec3& point : plan.points) plan.ways.push_back({point});
    return plan;
}

void planSlides(std::span<const MeshFacet> coarse, const FacetFinder& finder, float error, MorphPlan& plan) {
    for (size_t place = 0; place < plan.points.size(); ++place) {
        if (plan.stays[place]) continue;
        const vec3& point = plan.points[place];
        const vec3 target = coarse[finder.nearest(point)].nearestTo(point);
        if (glm::distance(point, target) <= kLongestSlide * error) plan.ways[place].position = target;
    }
}

/// meshoptimizer does not say which collapses it made, so they are found again. The points that stay swallow their
/// neighbours, always the one that would leave its own planes least, and so come to have new neighbours.
void planCollapses(std::span<const MeshFacet> fine, MorphPlan& plan) {
    std::vector<std::vector<uint32_t>> facetsAt(plan.points.size());
    for (uint32_t corner = 0; corner < plan.places.size(); ++corner)
        facetsAt[plan.places[corner]].push_back(corner / 3);

    using Collapse = std::tuple<float, uint32_t, uint32_t>;  // The cost, from, onto.
    std::priority_queue<Collapse, std::vector<Collapse>, std::greater<>> queue;
    std::vector<bool> settled = plan.stays;
    const auto offerNeighbours = [&](uint32_t place, uint32_t onto) {
        for (const uint32_t facet : facetsAt[place]) {
            for (const uint32_t from : std::span(plan.places).subspan(size_t{3} * facet, 3)) {
                if (settled[from]) continue;
                const vec3 way = plan.points[onto] - plan.points[from];
                float cost = 0;
                for (const uint32_t own : facetsAt[from])
                    cost = std::max(cost, std::abs(glm::dot(fine[own].normal(), way)));
                queue.emplace(cost + kLengthCost * glm::length(way), from, onto);
            }
        }
    };
    std::vector<uint32_t> order;
    const auto swallow = [&] {
        while (!queue.empty()) {
            const uint32_t from = std::get<1>(queue.top());
            const uint32_t onto = std::get<2>(queue.top());
            queue.pop();
            if (settled[from]) continue;
            settled[from] = true;
            plan.ways[from].position = plan.points[onto];
            order.push_back(from);
            offerNeighbours(from, onto);
        }
    };

    for (uint32_t place = 0; place < plan.points.size(); ++place) {
        if (plan.stays[place]) offerNeighbours(place, place);
    }
    swallow();
    for (uint32_t place = 0; place < plan.points.size(); ++place) {
        if (settled[place]) continue;
        settled[place] = true;  // Nothing of its object stays, so that shrinks to this point.
        offerNeighbours(place, place);
        swallow();
    }
    for (size_t i = 0; i < order.size(); ++i) {
        plan.ways[order[i]].start = static_cast<float>(i + 1) / static_cast<float>(order.size() + 1);
    }
}

void morphLevel(const Chunk& geometry, const MorphStep& step, Motion motion, std::span<Morph> morphs) {
    const std::vector<MeshFacet> fine = facetsBelow(geometry, step.from);
    const std::vector<MeshFacet> coarse = facetsBelow(geometry, step.to);
    const FacetFinder finder(coarse);
    MorphPlan plan = planOf(fine, coarse);
    if (motion == Motion::Slide) {
        planSlides(coarse, finder, step.error, plan);
    } else {
        planCollapses(fine, plan);
    }

    for (size_t corner = 0; corner < plan.places.size(); ++corner) {
        const MeshFacet& facet = fine[corner / 3];
        Morph morph = plan.ways[plan.places[corner]];
        // Several faces may meet at the target. A step towards the facet's middle finds the one on its side.
        const vec3 inside = morph.position + 0.02f * (facet.centre() - facet.points[corner % 3]);
        const MeshFacet& landing = coarse[finder.nearest(inside, facet.normal(), 2 * step.error)];
        const vec3 landed = landing.nearestTo(morph.position);
        const bool lands =
            landing.surface == facet.surface && glm::distance(landed, morph.position) <= kLongestSlide * step.error;
        morph.attributes = lands ? landing.attributesAt(landed) : facet.attributes[corner % 3];
        morph.attributes.uv = facet.uvAt(morph.position);
        morphs[facet.vertices[corner % 3]] = morph;
    }
}

}  // namespace

std::vector<Morph> findMorphs(const Chunk& geometry, std::span<const MorphStep> steps, Motion motion,
                              const Progress& progress) {
    std::vector<Morph> morphs(geometry.positions.size());
    for (size_t i = 0; i < morphs.size(); ++i)
        morphs[i] = {.position = geometry.positions[i], .attributes = geometry.attributes[i]};
    tbb::parallel_for(size_t{0}, steps.size(), [&](size_t i) {
        progress.check();
        morphLevel(geometry, steps[i], motion, morphs);
    });
    return morphs;
}

}  // namespace sightline
