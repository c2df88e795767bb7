#pragma once

#include <algorithm>

#include "culling/technique.h"

namespace sightline {

/// Above this, a node's normals point every way, and its faces are not worth going through again.
inline constexpr uint32_t kMostFacingTriangles = 4096;

/// What the back-face methods share: they sit out a frame in which no face is one-sided.
class BackfaceFilter : public Filter {
public:
    explicit BackfaceFilter(const Scene& scene)
        : anyOneSided_(std::ranges::any_of(
              scene.clusters, [&](const Cluster& cluster) { return !scene.surfaces[cluster.surface].twoSided; })) {}

    bool begin(const View& view) override {
        view_ = &view;
        return view.faces == Faces::One || (view.faces == Faces::Auto && anyOneSided_);
    }

    std::string status() const override {
        return anyOneSided_ ? "" : "Every face of this scene is two-sided, unless GL back-face culling is forced on.";
    }

protected:
    bool begun() const { return view_ != nullptr; }
    const View& view() const { return *view_; }
    bool allOneSided() const { return view_->faces == Faces::One; }

private:
    bool anyOneSided_;
    const View* view_ = nullptr;
};

}  // namespace sightline
