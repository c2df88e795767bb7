#include "import/gltf/draco.h"

#include <draco/compression/decode.h>

#include <array>

namespace sightline::gltf {
namespace {

Accessor owning(std::string bytes, int width, Component component) {
    Accessor accessor{.stride = size_t{4} * width, .width = width, .component = component};
    accessor.count = bytes.size() / accessor.stride;
    accessor.storage = std::make_shared<std::string>(std::move(bytes));
    accessor.data = accessor.storage->data();
    return accessor;
}

/// What an integer of this type is divided by when it is normalized.
float rangeOf(draco::DataType type) {
    switch (type) {
        case draco::DT_INT8:
            return 127;
        case draco::DT_UINT8:
            return 255;
        case draco::DT_INT16:
            return 32767;
        case draco::DT_UINT16:
            return 65535;
        default:
            return 1;
    }
}

}  // namespace

DracoMesh::DracoMesh(std::string_view bytes) {
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    draco::StatusOr<std::unique_ptr<draco::Mesh>> result = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!result.ok()) throw BadModel("has damaged Draco data: " + result.status().error_msg_string());
    mesh_ = std::move(result).value();
}

Accessor DracoMesh::indices() const {
    std::string bytes;
    for (draco::FaceIndex face(0); face < mesh_->num_faces(); ++face) {
        for (const draco::PointIndex& corner : mesh_->face(face)) {
            const uint32_t index = corner.value();
            bytes.append(reinterpret_cast<const char*>(&index), sizeof(index));
        }
    }
    return owning(std::move(bytes), 1, Component::Uint32);
}

Accessor DracoMesh::attribute(uint64_t id, bool normalized) const {
    const draco::PointAttribute* source = mesh_->GetAttributeByUniqueId(static_cast<uint32_t>(id));
    if (source == nullptr || source->num_components() < 1 || source->num_components() > 4) {
        throw BadModel("its Draco data lacks an attribute");
    }
    const auto width = static_cast<int8_t>(source->num_components());
    // Draco divides by itself only if its own copy of the flag is set.
    const float range = normalized && !source->normalized() ? rangeOf(source->data_type()) : 1;
    std::string bytes;
    for (draco::PointIndex point(0); point < mesh_->num_points(); ++point) {
        std::array<float, 4> item{};
        source->ConvertValue(source->mapped_index(point), width, item.data());
        for (float& value : item) value /= range;
        bytes.append(reinterpret_cast<const char*>(item.data()), sizeof(float) * width);
    }
    return owning(std::move(bytes), width, Component::Float);
}

}  // namespace sightline::gltf
