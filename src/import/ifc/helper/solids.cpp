#include "import/ifc/helper/solids.h"

// The library's headers rely on this order.
// clang-format off
#include <unordered_set>
#include <ifcpp/model/BasicTypes.h>
#include <ifcpp/model/BuildingModel.h>
#include <ifcpp/geometry/Carve/IncludeCarveHeaders.h>
#include <ifcpp/geometry/Carve/GeometryInputData.h>
#include <ifcpp/geometry/Carve/RepresentationConverter.h>
#include <ifcpp/reader/ReaderSTEP.h>
// clang-format on

namespace sightline::ifc {
namespace {

using MeshSet = carve::mesh::MeshSet<3>;

dmat4 matrixOf(const carve::math::Matrix& source) {
    dmat4 matrix(1);
    for (int i = 0; i < 16; ++i) matrix[i / 4][i % 4] = source.m[i / 4][i % 4];
    return matrix;
}

Faces facesOf(const MeshSet& meshes) {
    Faces faces;
    for (const auto& vertex : meshes.vertex_storage) faces.points.emplace_back(vertex.v.x, vertex.v.y, vertex.v.z);
    for (const auto* mesh : meshes.meshes) {
        for (const auto* face : mesh->faces) {
            const auto* edge = face->edge;
            for (size_t i = 0; i < face->n_edges; ++i, edge = edge->next) {
                faces.corners.push_back(static_cast<uint32_t>(edge->vert - meshes.vertex_storage.data()));
            }
            faces.sizes.push_back(static_cast<uint32_t>(face->n_edges));
        }
    }
    return faces;
}

/// Points in one place are joined, so that the faces close. The solid is grown about its middle by `growth` metres.
std::shared_ptr<MeshSet> meshesOf(const Faces& faces, double growth) {
    const Extent extent = faces.extent();
    const dvec3 middle = (extent.min + extent.max) / 2.0;
    // Not the same along each axis, or a face through two corners of the box would stay where it is.
    const dvec3 stretch = growth * dvec3(1, 0.83, 1.21) / glm::max(extent.max - middle, 1e-3);
    carve::input::PolyhedronData polyhedron;
    std::map<std::array<double, 3>, int> known;
    std::vector<int> indices;
    for (const uint32_t corner : faces.corners) {
        const dvec3 point = faces.points[corner] + (faces.points[corner] - middle) * stretch;
        const auto [entry, isNew] = known.try_emplace({point.x, point.y, point.z}, static_cast<int>(known.size()));
        if (isNew) polyhedron.addVertex(carve::geom::VECTOR(point.x, point.y, point.z));
        indices.push_back(entry->second);
    }
    auto corner = indices.begin();
    for (const uint32_t size : faces.sizes) {
        polyhedron.addFace(corner, corner + size);
        corner += size;
    }
    return std::shared_ptr<MeshSet>(polyhedron.createMesh(carve::input::opts()));
}

bool areApart(const Extent& a, const Extent& b) {
    constexpr double kTouching = 1e-5;
    return minComponent(glm::min(a.max, b.max) - glm::max(a.min, b.min)) < kTouching;
}

}  // namespace

struct Solids::Library {
    template <typename T>
    std::shared_ptr<T> find(EntityId id) const {
        const auto found = model->getMapIfcEntities().find(static_cast<int>(id));
        return found != model->getMapIfcEntities().end() ? std::dynamic_pointer_cast<T>(found->second) : nullptr;
    }

    std::shared_ptr<ProductShapeData> placed(EntityId id) const {
        auto shape = std::make_shared<ProductShapeData>(static_cast<int>(id));
        std::unordered_set<IfcObjectPlacement*> visited;
        if (const auto product = find<IfcProduct>(id)) {
            converter->getPlacementConverter()->convertIfcObjectPlacement(product->m_ObjectPlacement, shape, visited,
                                                                          false);
        }
        return shape;
    }

    /// The library throws types of its own too, which are no std::exception.
    void guarded(const auto& work) {
        try {
            work();
        } catch (const std::bad_alloc&) {
            throw;
        } catch (...) {
            fault = true;
        }
    }

    std::shared_ptr<BuildingModel> model = std::make_shared<BuildingModel>();
    std::shared_ptr<RepresentationConverter> converter;
    bool fault = false;
};

Solids::Solids(std::string text) : library_(std::make_unique<Library>()) {
    // From a file it would ask for a locale that may not be installed.
    ReaderSTEP().loadModelFromString(text, library_->model);
    const auto settings = std::make_shared<GeometrySettings>();
    settings->setHandleStyledItems(false);
    settings->setHandleLayerAssignments(false);
    const std::shared_ptr<UnitConverter>& units = library_->model->getUnitConverter();
    library_->converter = std::make_shared<RepresentationConverter>(settings, units);
    library_->converter->setMessageCallBack(
        library_.get(),
        [](void* library,
           std::shared_ptr<StatusCallback::Message> message) {  // NOLINT(performance-unnecessary-value-param)
            if (message->m_message_type == StatusCallback::MESSAGE_TYPE_ERROR ||
                message->m_message_type == StatusCallback::MESSAGE_TYPE_WARNING) {
                static_cast<Library*>(library)->fault = true;
            }
        });
    carve::setEpsilon(1.5e-5 * units->getLengthInMeterFactor());  // What the library's own viewer sets.
}

Solids::~Solids() = default;

bool Solids::takeFault() {
    return std::exchange(library_->fault, false);
}

std::vector<Faces> Solids::shellsOf(EntityId item) {
    const auto shape = std::make_shared<ItemShapeData>();
    library_->guarded([&] {
        RepresentationConverter& converter = *library_->converter;
        if (const auto half = library_->find<IfcHalfSpaceSolid>(item)) {
            converter.getSolidConverter()->convertIfcHalfSpaceSolid(half, shape, nullptr);
        } else if (const auto primitive = library_->find<IfcCsgPrimitive3D>(item)) {
            converter.getSolidConverter()->convertIfcCsgPrimitive3D(primitive, shape);
        } else if (const auto geometry = library_->find<IfcGeometricRepresentationItem>(item)) {
            converter.convertIfcGeometricRepresentationItem(geometry, shape);
        } else if (const auto topology = library_->find<IfcTopologicalRepresentationItem>(item)) {
            converter.convertTopologicalRepresentationItem(topology, shape);
        }
    });
    std::vector<Faces> shells;
    for (const auto* list : {&shape->m_meshsets, &shape->m_meshsets_open}) {
        for (const std::shared_ptr<MeshSet>& meshes : *list) {
            if (meshes) shells.push_back(facesOf(*meshes));
        }
    }
    if (shape->isEmpty()) library_->fault = true;
    return shells;
}

void Solids::combine(Faces& solid, Boolean operation, const Faces& other) {
    const bool difference = operation == Boolean::Difference;
    if (solid.sizes.empty() || other.sizes.empty() || (difference && areApart(solid.extent(), other.extent()))) return;
    // Faces that nearly coincide can defeat the library. They do so no longer if one solid is a little larger.
    for (const double growth : {0.0, 2e-4, 1e-3, 3e-3}) {
        std::shared_ptr<MeshSet> first;
        std::shared_ptr<MeshSet> result;
        library_->guarded([&] {
            StatusCallback silent;
            std::shared_ptr<MeshSet> second = meshesOf(other, growth);
            first = meshesOf(solid, 0);
            CSG_Adapter::computeCSG(first, second,
                                    difference ? carve::csg::CSG::A_MINUS_B : carve::csg::CSG::INTERSECTION, result,
                                    &silent, nullptr);
        });
        if (!result || result == first) continue;
        solid = facesOf(*result);
        return;
    }
    library_->fault = true;
}

dmat4 Solids::placementOf(EntityId product) {
    dmat4 placement(1);
    library_->guarded([&] { placement = matrixOf(library_->placed(product)->getTransform()); });
    return placement;
}

dmat4 Solids::mappingOf(EntityId mappedItem) {
    std::shared_ptr<TransformData> target;
    std::shared_ptr<TransformData> origin;
    library_->guarded([&] {
        const auto item = library_->find<IfcMappedItem>(mappedItem);
        if (!item || !item->m_MappingSource) return;
        PlacementConverter& placements = *library_->converter->getPlacementConverter();
        if (item->m_MappingTarget) placements.convertTransformationOperator(item->m_MappingTarget, target);
        if (const auto place = std::dynamic_pointer_cast<IfcPlacement>(item->m_MappingSource->m_MappingOrigin)) {
            placements.convertIfcPlacement(place, origin);
        }
    });
    return (target ? matrixOf(target->m_matrix) : dmat4(1)) * (origin ? matrixOf(origin->m_matrix) : dmat4(1));
}

}  // namespace sightline::ifc
