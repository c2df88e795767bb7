// Recursive ray tracing (Whitted 1980, "An Improved Illumination Model for Shaded Display").
//
// Where a ray ends, others begin: one towards the sun, one in the mirror direction and, in glass, one bent by Snell's
// law. They go anywhere, so culling for the eye is of no use and the whole scene takes part.
//
// Materials say nothing about mirrors. So a blended surface is taken for glass, and a solid one has a light polish.
#include <algorithm>

#include "scene/colour.h"
#include "views/hidden/cluster_bvh.h"
#include "views/hidden/hidden_views.h"
#include "views/hidden/tiled_view.h"

namespace sightline {
namespace {

enum RaytraceCount : uint8_t { kEyeRays, kReflected, kRefracted, kShadowRays, kTracedBoxes, kTracedTriangles };

constexpr double kGlassIndex = 1.5;

/// A ray that would give its pixel less than this share of its light is not traced.
constexpr float kLeastWeight = 0.03f;
constexpr int kMostGenerations = 16;
constexpr int kMostInnerReflections = 4;

class WhittedTracer {
public:
    WhittedTracer(const ViewJob& job, const ClusterBvh& bvh, ViewTally& tally, bool shadows, bool polish)
        : job_(job),
          world_(job.hierarchy.world),
          shader_(job.shader),
          bvh_(bvh),
          tally_(tally),
          shadows_(shadows),
          polish_(polish) {}

    /// In linear light.
    vec3 lightAt(const ivec2& pixel) {
        ++tally_[kEyeRays];
        return trace({.beam = shader_.beamThrough(pixel), .from = job_.view.nearDistance, .pixel = &pixel});
    }

private:
    struct Branch {
        Beam beam;
        float from = 0;
        float weight = 1;
        int generation = 0;
        const ivec2* pixel = nullptr;    ///< While it runs straight from the eye.
        const Branch* before = nullptr;  ///< If it is the same ray, going on behind a pane.
        TriangleId pane;
    };

    struct Contact {
        TriangleId source;
        float t;
        bool front;
        dvec3 point;
        dvec3 flat;    ///< The face's normal, against the ray.
        dvec3 smooth;  ///< The same from the vertices.
        const Surface* surface;
    };

    vec3 trace(const Branch& branch) {
        const std::optional<Contact> contact = firstContact(branch, job_.view.faces);
        if (!contact) {
            return linearOfSrgb(branch.pixel != nullptr ? shader_.skyBehind(*branch.pixel)
                                                        : shader_.sky(branch.beam.direction));
        }
        const Beam& beam = branch.beam;
        const vec4 own = shader_.colour(shader_.light(contact->source, beam, sunlightAt(*contact, branch)), beam);
        const float mirrored = reflectance(*contact, beam, own.a);
        const auto worthTracing = [&](float share) {
            return branch.generation < kMostGenerations && branch.weight * share >= kLeastWeight;
        };

        vec3 light = linearOfSrgb(own);
        if (const float share = (1 - own.a) * (1 - mirrored); worthTracing(share)) {
            light = glm::mix(trace(throughGlass(branch, *contact, share)), light, own.a);
        }
        if (worthTracing(mirrored)) {
            ++tally_[kReflected];
            const Branch reflected{.beam = reflectedAt(beam, *contact),
                                   .weight = branch.weight * mirrored,
                                   .generation = branch.generation + 1};
            // It fades in from the least weight, or its border would show.
            light =
                glm::mix(light, trace(reflected), std::min(mirrored, 2 * (mirrored - kLeastWeight / branch.weight)));
        }
        return light;
    }

    /// Fresnel's term as Schlick (1994) has it. The clear parts of a blended texture are holes, not glass.
    float reflectance(const Contact& contact, const Beam& beam, float alpha) const {
        const double cosine = std::clamp(-glm::dot(glm::normalize(beam.direction), contact.smooth), 0.0, 1.0);
        const auto grazing = static_cast<float>(std::pow(1 - cosine, 5));
        if (contact.surface->unlit) return 0;
        if (contact.surface->alphaMode == AlphaMode::Blend) return (0.1f + 0.9f * grazing) * std::min(1.0f, 20 * alpha);
        return polish_ ? 0.02f + 0.3f * grazing : 0;
    }

    /// A body of glass bends the ray where it enters and where it leaves. A pane has no far side, and bends nothing.
    Branch throughGlass(const Branch& branch, const Contact& entry, float share) {
        ++tally_[kRefracted];
        Branch next{.weight = branch.weight * share, .generation = branch.generation + 1};
        const dvec3 inwards = glm::refract(glm::normalize(branch.beam.direction), entry.smooth, 1 / kGlassIndex);
        next.beam = leaving(branch.beam, entry, inwards);
        for (int turn = 0; entry.front && turn <= kMostInnerReflections; ++turn) {
            const std::optional<Contact> exit = firstContact(next, Faces::Two);
            if (!exit || exit->front || !sameBody(entry, *exit)) break;
            const dvec3 outwards = glm::refract(next.beam.direction, exit->smooth, kGlassIndex);
            if (glm::dot(outwards, exit->flat) < 0) {
                next.beam = leaving(next.beam, *exit, outwards);
                return next;
            }
            next.beam = reflectedAt(next.beam, *exit);
        }
        // It starts a little early, or it would miss the wall under a decal.
        next.beam = branch.beam;
        next.from = std::max(branch.from, entry.t * static_cast<float>(1 - kDecalLift));
        next.pixel = branch.pixel;
        next.before = &branch;
        next.pane = entry.source;
        return next;
    }

    bool sameBody(const Contact& a, const Contact& b) const {
        const Instance& instance = world_.instance(a.source.instance);
        const auto objectOf = [&](const TriangleId& id) {
            return world_.chunk(id.chunk).objectOf(world_.instance(id.instance), id.triangle);
        };
        // One object may be several instances, if its mesh is several chunks.
        const bool sameObject = objectOf(a.source) == objectOf(b.source);
        return a.surface == b.surface && sameObject &&
               (a.source.instance == b.source.instance || instance.object != kNone);
    }

    /// Glass casts no shadow.
    float sunlightAt(const Contact& contact, const Branch& branch) {
        const dvec3 toSun = shader_.toSun();
        if (!shadows_ || contact.surface->unlit || glm::dot(contact.smooth, toSun) <= 0) return 1;
        ++tally_[kShadowRays];
        return cast({.beam = leaving(branch.beam, contact, toSun)}, Faces::Two, false) ? 0 : 1;
    }

    Beam reflectedAt(const Beam& beam, const Contact& contact) const {
        const dvec3 direction = glm::normalize(beam.direction);
        // Near an outline, the smooth normal would send the ray into the surface.
        const bool smooth = glm::dot(glm::reflect(direction, contact.smooth), contact.flat) > 0;
        const dvec3& normal = smooth ? contact.smooth : contact.flat;
        Beam result = leaving(beam, contact, glm::reflect(direction, normal));
        for (dvec3& across : result.across) across = glm::reflect(across, normal);
        return result;
    }

    /// It starts clear of the surface by more than rounding, so as not to meet it again.
    Beam leaving(const Beam& beam, const Contact& contact, const dvec3& direction) const {
        const double clearance =
            2e-6 * (glm::length(contact.point) + glm::length(job_.view.eye)) + 1e-3 * job_.view.nearDistance;
        return {contact.point + contact.flat * std::copysign(clearance, glm::dot(direction, contact.flat)), direction,
                beam.across, beam.travelled + contact.t};
    }

    std::optional<Contact> firstContact(const Branch& branch, Faces faces) {
        const std::optional<RayHit> hit = cast(branch, faces, true);
        if (!hit) return std::nullopt;
        const Beam& beam = branch.beam;
        const LitTriangle lit = shader_.light(*hit, beam);
        const auto [t, u, v, front] = hit->where;
        const dvec3 flat = normalizeOrZero(glm::dot(lit.normal, beam.direction) < 0 ? lit.normal : -lit.normal);
        dvec3 smooth = normalizeOrZero(dvec3((1 - u - v) * lit.normals[0] + u * lit.normals[1] + v * lit.normals[2]));
        if (glm::dot(smooth, flat) < 0) smooth = -smooth;
        if (glm::dot(smooth, beam.direction) >= 0) smooth = flat;
        return Contact{lit.source, t, front, beam.origin + double{t} * beam.direction, flat, smooth, lit.surface};
    }

    /// One ray on its way through the tree.
    struct RayState {
        const WhittedTracer& tracer;
        const Branch& branch;
        bool meetsGlass;
        mutable RayCounts counts;
        mutable ClusterBvh::Places places;

        std::span<const uint8_t> shortlist(const ClusterVisit& visit) const {
            if (!meetsGlass && modeOf(visit) == AlphaMode::Blend) return {};
            return tracer.bvh_.candidates(visit, TriangleMask::firstN(kMaxClusterTriangles), places, counts);
        }

        bool endsAt(const RayHit& hit) const {
            if (modeOf(hit) == AlphaMode::Opaque) return true;
            const TriangleId& triangle = hit;
            for (const Branch* passed = &branch; passed != nullptr; passed = passed->before) {
                if (passed->pane == triangle) return false;
            }
            return tracer.shader_.colour(tracer.shader_.light(triangle, branch.beam), branch.beam).a > 0;
        }

        AlphaMode modeOf(const ClusterId& cluster) const { return tracer.world_.surfaceOf(cluster).alphaMode; }
    };

    std::optional<RayHit> cast(const Branch& branch, Faces faces, bool meetsGlass) {
        const RayState flight{*this, branch, meetsGlass};
        RayQuery query{.ray = shader_.inWorld(branch.beam), .from = branch.from, .faces = faces, .context = &flight};
        query.accept = [](const RayHit& hit, const void* own) {
            return static_cast<const RayState*>(own)->endsAt(hit);
        };
        query.shortlist = [](const ClusterVisit& visit, const void* own) {
            return static_cast<const RayState*>(own)->shortlist(visit);
        };
        const std::optional<RayHit> hit = castRay(job_.hierarchy, query, &flight.counts);
        tally_[kTracedBoxes] += static_cast<double>(flight.counts.boxTests);
        tally_[kTracedTriangles] += static_cast<double>(flight.counts.triangleTests);
        return hit;
    }

    const ViewJob& job_;
    const World& world_;
    const Shader& shader_;
    const ClusterBvh& bvh_;
    ViewTally& tally_;
    bool shadows_;
    bool polish_;
};

class RaytraceView : public TiledView {
public:
    RaytraceView()
        : TiledView({.height = 16}, {{"shadows", "Send a ray to the sun from each lit point.", true},
                                     {"polish", "Let solid surfaces reflect at glancing angles.", true}}) {}

private:
    bool followsCulling() const override { return false; }

    void prepare(const ViewJob& job, ViewTally& /*tally*/) override {
        bvh_ = std::make_unique<ClusterBvh>(job.hierarchy.world);
    }

    void solve(const ViewJob& job, const ScreenTile& tile, PixelWriter& writer, ViewTally& tally) override {
        WhittedTracer tracer(job, *bvh_, tally, isOn(0), isOn(1));
        for (int y = tile.rect.min.y; y <= tile.rect.max.y; ++y) {
            for (int x = tile.rect.min.x; x <= tile.rect.max.x; ++x) {
                writer.at({x, y}) = packSrgb(vec4(tracer.lightAt({x, y}), 1));
            }
        }
    }

    std::vector<Figure> figures(const ViewTally& tally) const override {
        const double rays = tally[kEyeRays] + tally[kReflected] + tally[kRefracted] + tally[kShadowRays];
        return {{"rays", rays},
                {"reflected_rays", tally[kReflected]},
                {"refracted_rays", tally[kRefracted]},
                {"shadow_rays", tally[kShadowRays]},
                {"box_tests_per_ray", tally[kTracedBoxes] / std::max(rays, 1.0)},
                {"triangle_tests_per_ray", tally[kTracedTriangles] / std::max(rays, 1.0)}};
    }

    std::unique_ptr<ClusterBvh> bvh_;
};

}  // namespace

std::unique_ptr<ViewMethod> makeRaytraceView() {
    return std::make_unique<RaytraceView>();
}

}  // namespace sightline
