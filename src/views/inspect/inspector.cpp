#include "views/inspect/inspector.h"

#include <stdexcept>

#include "spatial/raycast.h"
#include "views/debug/tint.h"
#include "views/inspect/camera_marks.h"
#include "views/inspect/ghosts.h"
#include "views/inspect/map_framing.h"

namespace sightline {
namespace {

/// Pale, and thinnest where they cover what was drawn, so that this stands out.
constexpr GhostStyle kFrozenStyle{.overNothing = 0.8f, .inFront = 0.4f, .behind = 0, .paleness = 0.2f};

/// How far along the view axis the frame's draws go.
double reachOf(const World& world, const View& culling, const Frame& frame) {
    const Scene& scene = world.scene();
    double reach = 0;
    for (const Draw& draw : frame.draws) {
        const dvec3 centre = world.instance(draw.instance).transform * vec4(world.clusterOf(draw).box.centre(), 1);
        reach = std::max(reach, glm::dot(centre - culling.eye, culling.camera.forward()));
    }
    return std::min(reach, double{scene.core.distanceTo(culling.eye) + glm::length(scene.core.size())});
}

/// Whether there is something in the picture where the triangle is: itself, or a simpler version of it.
bool isShown(const RayHit& hit, const void* results) {
    const std::optional<Stage> culledBy =
        static_cast<const CullResults*>(results)->ofTriangle(hit.instance, hit.triangle);
    return !culledBy || culledBy == Stage::Lod;
}

}  // namespace

struct Inspector::Parts {
    const View& cullingView() const {
        if (!culling) throw std::logic_error("the inspector has been given no frame");
        return *culling;
    }

    std::optional<View> culling;
    Frame frame;
    CullResults results;
    Ghosts ghosts;
    Ghosts mapGhosts;  ///< Apart, so that neither's picture is resized in every frame.
    gl::Target map;
    std::optional<View> mapView;  ///< Kept, since the renderer refers to the last view that it was given.
};

Inspector::Inspector() : parts_(std::make_unique<Parts>()) {}
Inspector::~Inspector() = default;

void Inspector::setFrame(const Hierarchy& hierarchy, const View& culling, const Frame& frame) {
    parts_->culling = culling;
    parts_->frame = frame;
    parts_->results.update(hierarchy, parts_->frame);
}

const Frame& Inspector::frame() const {
    return parts_->frame;
}

void Inspector::drawFrozen(SceneRenderer& renderer, const View& observer, gl::Target& target,
                           const FrozenOptions& options) {
    const View& culling = parts_->cullingView();
    target.resize(observer.size, target.hasStencil());
    renderer.begin(observer, target, options.look);
    renderer.clear();
    renderer.draw({frame().draws});
    renderer.finish(frame().draws);

    if (options.ghosts) {
        StandInRequest request{.triangles = options.ghostTriangles};
        request.leftOut[Stage::Lod] = true;  // Its simpler version is in the same place.
        parts_->ghosts.draw(renderer, parts_->results, observer, target, request, kFrozenStyle);
    }
    if (options.frustum) drawFrustum(renderer, observer, culling, reachOf(renderer.world(), culling, frame()));
}

const gl::Target& Inspector::drawMap(SceneRenderer& renderer, const MapOptions& options) {
    const View& culling = parts_->cullingView();
    const MapFraming framing(parts_->results.hierarchy(), culling, options.zoom);
    const View& view = parts_->mapView.emplace(renderer.world(), framing.camera, glm::max(options.size, 1));
    parts_->map.resize(view.size);
    beginVoid(renderer, view, parts_->map);
    parts_->mapGhosts.draw(renderer, parts_->results, view, parts_->map,
                           {.triangles = options.triangles, .withDrawn = true, .ceiling = framing.ceiling}, {});
    drawMapMarker(renderer, view, culling, framing.heading, framing.span);
    return parts_->map;
}

std::optional<Pick> Inspector::pick(const View& view, const vec2& pixel, bool ghosts) const {
    if (!parts_->culling) return std::nullopt;
    const CullResults& results = parts_->results;
    const Ray ray = view.rayThrough(pixel);
    const std::optional<RayHit> hit = castRay(results.hierarchy(), {.ray = ray,
                                                                    .from = view.nearDistance,
                                                                    .faces = view.faces,
                                                                    .accept = ghosts ? nullptr : isShown,
                                                                    .context = &results});
    if (!hit) return std::nullopt;

    const World& world = results.hierarchy().world;
    const Scene& scene = world.scene();
    const uint32_t object = world.chunk(hit->chunk).objectOf(world.instance(hit->instance), hit->triangle);
    const Object known = object < scene.objects.size() ? scene.objects[object] : Object();
    return Pick{.name = known.name,
                .className = known.className,
                .storey = known.storey,
                .object = object,
                .objectTriangles = known.triangles,
                .instance = hit->instance,
                .cluster = hit->cluster,
                .clusterTriangles = world.clusterOf(*hit).triangleCount,
                .triangle = hit->triangle,
                .position = scene.origin + dvec3(ray.at(hit->where.t)),
                .culledBy = results.ofTriangle(hit->instance, hit->triangle)};
}

}  // namespace sightline
