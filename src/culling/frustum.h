#pragma once

#include <vector>

#include "culling/technique.h"

namespace sightline {

struct FrustumOptions {
    bool masking = true;         ///< Children skip the planes that their parent is wholly inside.
    bool planeCoherency = true;  ///< A node first meets the plane that rejected it last time.
};

/// Removes what lies wholly outside one of the five planes. There is no far plane.
class FrustumFilter : public Filter {
public:
    FrustumFilter(const Hierarchy& hierarchy, const FrustumOptions& options);

    void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts, Counts& counts) const override;

private:
    FrustumOptions options_;

    // For each node, 1 + the plane that last rejected it, or 0. It is only a hint, so instances and threads share it.
    mutable std::vector<uint8_t> topHints_;
    mutable std::vector<uint8_t> meshHints_;
};

}  // namespace sightline
