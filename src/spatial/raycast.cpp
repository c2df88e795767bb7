#include "spatial/raycast.h"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

namespace sightline {
namespace {

class Caster {
public:
    Caster(const Hierarchy& hierarchy, const RayQuery& query)
        : hierarchy_(hierarchy), query_(query), limit_(query.to) {}

    std::optional<RayHit> cast(RayCounts* counts) {
        if (!hierarchy_.top.items.empty()) descend(hierarchy_.top.nodes, 0, LocalRay(query_.ray, kNone));
        if (counts != nullptr) {
            counts->boxTests += counts_.boxTests;
            counts->triangleTests += counts_.triangleTests;
        }
        return best_;
    }

private:
    /// The ray in the world, or in one instance's chunk.
    struct LocalRay {
        LocalRay(const Ray& local, uint32_t index) : ray(local), inverse(1.0f / local.direction), instance(index) {}
        Ray ray;
        vec3 inverse;
        uint32_t instance;
    };

    struct Entry {
        float t;
        uint32_t node;
    };

    void descend(const std::vector<Node>& nodes, uint32_t index, const LocalRay& placed) {
        const Node& node = nodes[index];
        if (node.leaf()) return placed.instance == kNone ? enter(node.first) : test(node.first, placed);

        std::array<Entry, 16> entries;
        for (uint32_t child = 0; child < node.childCount;) {
            size_t count = 0;
            for (; child < node.childCount && count < entries.size(); ++child) {
                const std::optional<float> t =
                    intersect(placed.ray, placed.inverse, nodes[node.first + child].box, limit_);
                if (!t) continue;
                size_t place = count++;
                for (; place > 0 && entries[place - 1].t > *t; --place) entries[place] = entries[place - 1];
                entries[place] = {*t, node.first + child};
            }
            for (size_t i = 0; i < count && entries[i].t <= limit_; ++i) descend(nodes, entries[i].node, placed);
        }
        counts_.boxTests += node.childCount;
    }

    void enter(uint32_t index) {
        if (std::exchange(mailbox_[index % mailbox_.size()], index + 1) == index + 1) return;
        const Item& item = hierarchy_.top.items[index];
        const mat4x3& transform = hierarchy_.world.instance(item.instance).transform;
        const dmat3 inverse = glm::inverse(dmat3(mat3(transform)));
        const Ray local{inverse * (dvec3(query_.ray.origin) - dvec3(transform[3])),
                        inverse * dvec3(query_.ray.direction)};
        descend(hierarchy_.nodesOf(item.instance), item.chunkNode, LocalRay(local, item.instance));
    }

    void test(uint32_t clusterIndex, const LocalRay& placed) {
        const ClusterId id{placed.instance, hierarchy_.world.instance(placed.instance).chunk, clusterIndex};
        const Chunk& chunk = hierarchy_.world.chunk(id.chunk);
        const Cluster& cluster = chunk.clusters[clusterIndex];
        const bool showsBack = hierarchy_.scene.surfaces[cluster.surface].showsBack(query_.faces);
        const bool all = query_.shortlist == nullptr;
        std::span<const uint8_t> places;
        if (!all) places = query_.shortlist({id, placed.ray, placed.inverse, limit_}, query_.context);
        const uint32_t count = all ? cluster.triangleCount : static_cast<uint32_t>(places.size());
        counts_.triangleTests += count;
        for (uint32_t k = 0; k < count; ++k) {
            const uint32_t i = all ? k : places[k];
            const auto [a, b, c] = chunk.corners(cluster.firstTriangle + i);
            const std::optional<TriangleHit> where = intersect(placed.ray, a, b, c);
            if (!where || where->t <= query_.from || where->t >= query_.to || !(where->front || showsBack)) continue;
            const RayHit hit{{id, cluster.firstTriangle + i}, *where};
            if (best_ && rank(*best_) <= rank(hit)) continue;
            if (query_.accept != nullptr && !query_.accept(hit, query_.context)) continue;
            best_ = hit;
            limit_ = where->t * 1.00001f;  // A box that holds a tie must still be entered.
        }
    }

    static std::tuple<float, uint32_t, uint32_t> rank(const RayHit& hit) {
        return {hit.where.t, hit.instance, hit.triangle};
    }

    const Hierarchy& hierarchy_;
    const RayQuery& query_;
    float limit_;
    std::optional<RayHit> best_;
    RayCounts counts_;
    std::array<uint32_t, 16> mailbox_{};  ///< Items lately entered, plus 1: a tree may list one in many leaves.
};

}  // namespace

std::optional<RayHit> castRay(const Hierarchy& hierarchy, const RayQuery& query, RayCounts* counts) {
    return Caster(hierarchy, query).cast(counts);
}

}  // namespace sightline
