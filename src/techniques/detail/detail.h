#pragma once

#include <optional>

#include "culling/technique.h"

namespace sightline {

/// Removes what covers no sample, which is exact, and what projects to less than `pixels` of area, which is not.
class DetailFilter : public Filter {
public:
    /// With `onlyMoving`, a camera that stands still gets the exact picture.
    explicit DetailFilter(float pixels, bool onlyMoving = false) : threshold_(pixels), onlyMoving_(onlyMoving) {}

    bool begin(const View& view) override;
    std::string status() const override;
    void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts, Counts& counts) const override;

    /// The least area that is drawn in this frame.
    float pixels() const { return pixels_; }

private:
    float threshold_;
    bool onlyMoving_;
    float pixels_ = 0;  ///< The threshold of this frame.
    std::optional<Camera> lastCamera_;
    const View* view_ = nullptr;
};

}  // namespace sightline
