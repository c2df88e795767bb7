// Hierarchical frustum culling, with the savings of Assarsson and Möller 2000, "Optimized View Frustum Culling
// Algorithms for Bounding Boxes". Up to eight siblings meet a plane at once.
#include "culling/frustum.h"

#include <atomic>

#include "culling/frustum_kernel.h"

namespace sightline {
namespace {

constexpr uint8_t kAllPlanes = (1 << kFrustumPlanes) - 1;

}  // namespace

FrustumFilter::FrustumFilter(const Hierarchy& hierarchy, const FrustumOptions& options)
    : options_(options), topHints_(hierarchy.top.nodes.size()), meshHints_(hierarchy.meshes.nodes.size()) {}

void FrustumFilter::test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
                         Counts& counts) const {
    const std::array<vec4, kFrustumPlanes> planes = space.frustumPlanes();
    std::vector<uint8_t>& hints = space.inWorld() ? topHints_ : meshHints_;

    for (size_t first = 0; first < visits.size(); first += kBoxBatch) {
        BoxBatch batch;
        batch.count = std::min(kBoxBatch, visits.size() - first);
        batch.planes = options_.masking ? visits[first].planes : kAllPlanes;
        for (size_t i = 0; i < batch.count; ++i) {
            const uint32_t node = visits[first + i].node;
            batch.setBox(i, space.nodes[node].box);
            const int hint = options_.planeCoherency ? std::atomic_ref(hints[node]).load(std::memory_order_relaxed) : 0;
            if (hint != 0) batch.tryFirst[hint - 1] |= 1U << i;
        }

        const BatchAnswer answer = testAgainstPlanes(planes, batch);
        counts.planeTests += answer.planeTests;

        for (size_t i = 0; i < batch.count; ++i) {
            uint8_t crossed = 0;
            uint8_t hint = 0;
            for (int plane = 0; plane < kFrustumPlanes; ++plane) {
                crossed |= static_cast<uint8_t>((answer.crossing[plane] >> i & 1) << plane);
                if ((answer.outside[plane] >> i & 1) != 0) hint = static_cast<uint8_t>(plane + 1);
            }
            Visit& visit = visits[first + i];
            visit.planes = crossed;
            verdicts[first + i] = hint != 0 ? Verdict::Remove : crossed == 0 ? Verdict::KeepAll : Verdict::Keep;
            if (options_.planeCoherency) std::atomic_ref(hints[visit.node]).store(hint, std::memory_order_relaxed);
        }
    }
}

}  // namespace sightline
