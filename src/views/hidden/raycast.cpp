// Ray casting (Appel 1968, "Some Techniques for Shading Machine Renderings of Solids").
//
// A ray from the eye through each pixel descends the pipeline's tree, nearest box first, and ends at the first opaque
// triangle that culling left. It notes the blended and alpha-tested triangles on its way, and goes on through them.
#include "spatial/raycast.h"

#include <algorithm>
#include <tuple>

#include "views/hidden/cluster_bvh.h"
#include "views/hidden/hidden_views.h"
#include "views/hidden/tiled_view.h"

namespace sightline {
namespace {

enum RaycastCount : uint8_t { kCastRays, kCastBoxTests, kCastTriangleTests, kSurfacesPassed };

class PixelCaster {
public:
    struct Layer {
        double t;
        TriangleId source;

        auto rank() const { return std::tuple(t, source.instance, source.triangle); }
    };

    PixelCaster(const ViewJob& job, const ClusterBvh& bvh, const ScreenTile& tile)
        : job_(job), world_(job.hierarchy.world), bvh_(bvh) {
        for (const uint32_t index : tile.draws) {
            Draw draw = job.draws[index];
            const Instance& instance = world_.instance(draw.instance);
            if (world_.surfaceOf(draw).alphaMode == AlphaMode::Blend) {
                const Aabb box = transformed(world_.clusterOf(draw).box, instance.transform);
                blendedBoxes_.push_back(box.grown(maxComponent(box.magnitude()) * 1e-5f));
            }
            // The trees hold only the finest level of detail, which then stands in for a coarser one.
            if (draw.chunk != instance.chunk) draw = {{draw.instance, instance.chunk, kNone}};
            kept_.push_back(draw);
        }
        std::ranges::sort(kept_, {}, &Draw::key);
    }

    /// What the pixel shows, nearest first.
    const std::vector<const Layer*>& cast(const ivec2& pixel) {
        met_.clear();
        RayQuery query{.ray = job_.shader.inWorld(job_.shader.beamThrough(pixel)),
                       .from = job_.view.nearDistance,
                       .faces = job_.view.faces,
                       .accept = [](const RayHit& hit,
                                    const void* self) { return static_cast<const PixelCaster*>(self)->meet(hit); },
                       .context = this};
        query.shortlist = [](const ClusterVisit& visit, const void* self) {
            return static_cast<const PixelCaster*>(self)->shortlist(visit);
        };
        const std::optional<RayHit> solid = castRay(job_.hierarchy, query, &counts_);
        if (solid) {
            // A decal on this surface may have lost the tie with it, and so not have been met.
            const vec3 point = query.ray.at(solid->where.t);
            if (std::ranges::any_of(blendedBoxes_, [&](const Aabb& box) { return box.contains(point); })) {
                query.to = solid->where.t * static_cast<float>(1 + 2 * kDecalLift);
                query.accept = [](const RayHit& hit, const void* self) {
                    static_cast<const PixelCaster*>(self)->meet(hit);
                    return false;
                };
                castRay(job_.hierarchy, query, &counts_);
            }
            met_.push_back({solid->where.t, *solid});
        }

        // The order in which the tree was searched must not show: some trees even list a triangle twice.
        std::ranges::sort(met_, {}, &Layer::rank);
        layers_.clear();
        for (const Layer& layer : met_) {
            if (layers_.empty() || layers_.back()->source != layer.source) layers_.push_back(&layer);
            if (world_.surfaceOf(layer.source).opaque()) break;
            ++passed_;
        }
        return layers_;
    }

    void addCounts(ViewTally& tally) const {
        tally[kCastBoxTests] += static_cast<double>(counts_.boxTests);
        tally[kCastTriangleTests] += static_cast<double>(counts_.triangleTests);
        tally[kSurfacesPassed] += passed_;
    }

private:
    /// Returns whether the ray ends here.
    bool meet(const RayHit& hit) const {
        const Surface& surface = world_.surfaceOf(hit);
        if (surface.opaque()) return true;
        const double lift = surface.alphaMode == AlphaMode::Blend ? kDecalLift : 0;
        met_.push_back({hit.where.t * (1 - lift), hit});
        return false;
    }

    /// Only what culling left is tested.
    std::span<const uint8_t> shortlist(const ClusterVisit& visit) const {
        TriangleMask left;
        const uint64_t key = Draw{visit}.key();
        for (auto draw = std::ranges::lower_bound(kept_, key, {}, &Draw::key);
             draw != kept_.end() && draw->key() == key; ++draw) {
            left.add(draw->triangles);
        }
        if (std::ranges::binary_search(kept_, Draw{{visit.instance, visit.chunk, kNone}}.key(), {}, &Draw::key)) {
            left = TriangleMask::firstN(kMaxClusterTriangles);
        }
        return bvh_.candidates(visit, left, places_, counts_);
    }

    const ViewJob& job_;
    const World& world_;
    const ClusterBvh& bvh_;
    mutable ClusterBvh::Places places_{};
    std::vector<Draw> kept_;
    std::vector<Aabb> blendedBoxes_;  ///< In the world.
    mutable std::vector<Layer> met_;
    std::vector<const Layer*> layers_;
    mutable RayCounts counts_;
    double passed_ = 0;
};

class RaycastView : public TiledView {
public:
    RaycastView() : TiledView({.height = 16}) {}

private:
    void prepare(const ViewJob& job, ViewTally& /*tally*/) override {
        bvh_ = std::make_unique<ClusterBvh>(job.hierarchy.world);
    }

    void solve(const ViewJob& job, const ScreenTile& tile, PixelWriter& writer, ViewTally& tally) override {
        PixelCaster caster(job, *bvh_, tile);
        for (int y = tile.rect.min.y; y <= tile.rect.max.y; ++y) {
            for (int x = tile.rect.min.x; x <= tile.rect.max.x; ++x) {
                writer.shade({x, y}, caster.cast({x, y}));
                ++tally[kCastRays];
            }
        }
        caster.addCounts(tally);
    }

    std::vector<Figure> figures(const ViewTally& tally) const override {
        const double rays = std::max(tally[kCastRays], 1.0);
        return {{"rays", tally[kCastRays]},
                {"box_tests_per_ray", tally[kCastBoxTests] / rays},
                {"triangle_tests_per_ray", tally[kCastTriangleTests] / rays},
                {"transparent_hits", tally[kSurfacesPassed]}};
    }

    std::unique_ptr<ClusterBvh> bvh_;
};

}  // namespace

std::unique_ptr<ViewMethod> makeRaycastView() {
    return std::make_unique<RaycastView>();
}

}  // namespace sightline
