#pragma once

#include <optional>
#include <vector>

#include "culling/technique.h"
#include "techniques/frustum/motion_coherency.h"

namespace sightline {

struct FrustumOptions {
    bool masking = true;           ///< Children skip the planes that their parent is wholly inside.
    bool planeCoherency = true;    ///< A node first meets the plane that rejected it last time.
    bool motionCoherency = false;  ///< A node stays rejected, with no test, while the camera moves away from it.
};

/// Removes what lies wholly outside one of the five planes. There is no far plane.
class FrustumFilter : public Filter {
public:
    FrustumFilter(const Hierarchy& hierarchy, const FrustumOptions& options);

    void update() final;
    bool begin(const View& view) override;
    void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts, Counts& counts) const override;

    std::vector<Figure> figures() const override;
    std::vector<std::string> sketchNames() const override;
    void sketch(std::string_view name, SketchLayer& layer) const override;

private:
    /// `reach(node, plane)` says how far a node's volume extends to either side of a plane.
    template <typename Reach>
    void testOneByOne(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts, Counts& counts,
                      const Reach& reach) const;
    void testBoxBatches(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts, Counts& counts) const;

    Hierarchy hierarchy_;
    FrustumOptions options_;
    std::optional<MotionMemory> motion_;

    // For each node, the bit of the plane that last rejected it, or 0. It is only a hint, so instances and threads
    // share it.
    mutable std::vector<uint8_t> topHints_;
    mutable PerChunk<std::vector<uint8_t>> chunkHints_;

    // The figures come from playing these two frames again.
    std::optional<View> view_;
    std::optional<View> viewBefore_;
};

}  // namespace sightline
