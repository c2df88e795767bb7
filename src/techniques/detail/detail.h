#pragma once

#include <optional>

#include "culling/technique.h"

namespace sightline {

struct DetailOptions {
    float pixels = 0;
    bool onlyMoving = false;  ///< A camera that stands still gets the exact picture.
    bool triangles = false;   ///< Single triangles that cover no sample go too.
};

/// Removes what covers no sample, which is exact, and what projects to less than `pixels` of area, which is not.
class DetailFilter : public Filter {
public:
    explicit DetailFilter(const DetailOptions& options) : options_(options) {}

    bool begin(const View& view) override;
    std::string status() const override;
    void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts, Counts& counts) const override;
    bool trims() const override { return options_.triangles; }
    void trim(const Space& space, uint32_t cluster, TriangleMask& triangles) const override;

    /// The least area that is drawn in this frame.
    float pixels() const { return pixels_; }

private:
    DetailOptions options_;
    float pixels_ = 0;  ///< The threshold of this frame.
    std::optional<Camera> lastCamera_;
    const View* view_ = nullptr;
};

}  // namespace sightline
