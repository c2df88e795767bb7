// IFC++ behind plain types. Its geometry is all in headers, which only solids.cpp has to compile.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "import/ifc/helper/faces.h"

namespace sightline::ifc {

enum class Boolean : uint8_t { Difference, Intersection };

/// Makes the faces of representation items. Where that fails, a member returns what it has, and takeFault() tells.
class Solids {
public:
    explicit Solids(std::string text);
    ~Solids();

    /// Whether anything went wrong since the last call.
    bool takeFault();

    /// A half space is cut off at 100 m.
    std::vector<Faces> shellsOf(EntityId item);

    void combine(Faces& solid, Boolean operation, const Faces& other);

    dmat4 placementOf(EntityId product);
    dmat4 mappingOf(EntityId mappedItem);

private:
    struct Library;
    std::unique_ptr<Library> library_;
};

}  // namespace sightline::ifc
