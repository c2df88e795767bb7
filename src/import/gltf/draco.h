#pragma once

#include <memory>
#include <string_view>

#include "import/gltf/accessor.h"

namespace draco {
class Mesh;
}  // namespace draco

namespace sightline::gltf {

/// A primitive packed by KHR_draco_mesh_compression. The decoder trusts its input more than we do, so use this only in
/// a child process. Throws BadModel.
class DracoMesh {
public:
    explicit DracoMesh(std::string_view bytes);

    /// Three a triangle.
    Accessor indices() const;

    /// The attribute with Draco's id, as floats. `normalized` is the word of the glTF accessor that it stands for.
    Accessor attribute(uint64_t id, bool normalized) const;

private:
    std::shared_ptr<const draco::Mesh> mesh_;
};

}  // namespace sightline::gltf
