// Where the shadow maps lie. They are squares around the eye as the light sees it, each three times as wide as the
// last, so turning the head changes none. Each stands on a coarse grid of its own texels: it moves only now and then,
// and its shadows do not shimmer when it does. The layout follows from the view alone, and so is the same for every
// pipeline.
#pragma once

#include <vector>

#include "culling/view.h"

namespace sightline {

/// As in shaders/shadows.glsl.
inline constexpr size_t kMostCascades = 6;

struct Cascade {
    dvec2 centre{0};  ///< Along the light's first two axes.
    double halfWidth = 0;
    double reach = 0;  ///< It holds all that is this near to the eye along those axes.

    bool operator==(const Cascade&) const = default;
};

struct CascadeLayout {
    dmat3 axes{1};  ///< Two across the light, and one towards it.
    std::vector<Cascade> cascades;
};

/// The cascades go out until one holds the whole world, or until the next would hold over `mostTriangles`.
CascadeLayout layOutCascades(const World& world, const View& view, const dvec3& toLight, int texels,
                             double mostTriangles);

/// The orthographic view that draws a cascade. It starts before the whole world, so whatever casts into it is in it.
View viewOfCascade(const World& world, const dmat3& axes, const Cascade& cascade, int texels,
                   const DriverPrecision& precision);

}  // namespace sightline
