#pragma once

#include "culling/technique.h"

namespace sightline {

/// Removes what covers no sample, which is exact, and what projects to less than `pixels` of area, which is not.
class DetailFilter : public Filter {
public:
    explicit DetailFilter(float pixels) : pixels_(pixels) {}

    bool begin(const View& view) override;
    void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts, Counts& counts) const override;

private:
    float pixels_;
    const View* view_ = nullptr;
};

}  // namespace sightline
