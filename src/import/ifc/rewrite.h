// One form of an IFC file for all the readers of its shapes, without the things that trip one or another of them.
#pragma once

#include "import/ifc/products.h"

namespace sightline::ifc {

enum class Curves : uint8_t {
    AsWritten,
    Polylines,  ///< For the readers that know no IfcIndexedPolyCurve.
};

/// Each product's GlobalId is its entity's number there, since real files repeat theirs; see productNamed(). Strings
/// are plain ASCII, and the world coordinate system is left to worldTransformOf().
std::string rewrite(const StepFile& step, const Catalogue& catalogue, Curves curves);

/// The product that a reader's node stands for, by the GlobalId at the end of its name; or 0.
EntityId productNamed(std::string_view name);

}  // namespace sightline::ifc
