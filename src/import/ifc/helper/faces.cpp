#include "import/ifc/helper/faces.h"

#include <algorithm>

#include "import/ifc/placement.h"
#include "import/polygons/holes.h"

namespace sightline::ifc {

Extent Faces::extent() const {
    Extent extent;
    for (const dvec3& point : points) extent.add(point);
    return extent;
}

void Faces::transform(const dmat4& matrix) {
    for (dvec3& point : points) point = matrix * dvec4(point, 1);
    if (glm::determinant(dmat3(matrix)) >= 0) return;
    std::ranges::reverse(corners);
    std::ranges::reverse(sizes);
}

Faces tessellatedFaces(const Entity& set, const StepFile& step, double metresPerUnit) {
    Faces faces;
    for (const Value& point : step[set[0]][0].items())
        faces.points.push_back(vectorIn(point, dvec3(0)) * metresPerUnit);
    const bool triangles = set.type != "IFCPOLYGONALFACESET";
    const std::vector<Value> indirect = set[triangles ? 4 : 3].items();
    const auto indexIn = [](const Value& value, size_t count) {
        if (!(value.number() >= 1 && value.number() <= static_cast<double>(count)))
            throw BadModel("uses a point that it lacks");
        return static_cast<uint32_t>(value.number()) - 1;
    };
    // In the first edition of IFC 4, the argument after the triangles has their normals.
    const bool isIndirect = !indirect.empty() && indirect[0].items().empty();
    const auto ringOf = [&](const Value& list) {
        Ring ring;
        for (const Value& index : list.items()) {
            ring.push_back(
                {indexIn(isIndirect ? indirect[indexIn(index, indirect.size())] : index, faces.points.size())});
        }
        return ring;
    };
    for (const Value& face : set[triangles ? 3 : 2].items()) {
        std::vector<Ring> rings = {ringOf(triangles ? face : step[face][0])};
        for (const Value& hole : step[face][1].items()) rings.push_back(ringOf(hole));
        if (rings[0].size() < 3) continue;
        const Ring outline = bridgeHoles(rings, faces.points);
        for (const Corner& corner : outline) faces.corners.push_back(corner.position);
        faces.sizes.push_back(static_cast<uint32_t>(outline.size()));
    }
    return faces;
}

Faces boundedHalfSpace(const Entity& solid, const StepFile& step, double metresPerUnit) {
    constexpr double kDepth = 100;
    const dmat4 plane = transformOf(step[step[solid[0]][0]], step, metresPerUnit);
    const dmat4 frame = transformOf(step[solid[2]], step, metresPerUnit);
    const dvec3 normal(plane[2]);
    const double slope = glm::dot(dvec3(frame[2]), normal);
    if (step[solid[3]].type != "IFCPOLYLINE" || std::abs(slope) < 1e-3) return {};
    // With the flag set, the plane's normal points out of the solid.
    const dvec3 inwards = dvec3(frame[2]) * ((slope > 0) == (solid[1].raw() == ".T.") ? -kDepth : kDepth);

    std::vector<dvec3> base;
    for (const Value& reference : step[solid[3]][0].items()) {
        const dvec3 point = frame * dvec4(vectorIn(step[reference][0], dvec3(0)) * metresPerUnit, 1);
        const dvec3 onPlane = point + dvec3(frame[2]) * (glm::dot(dvec3(plane[3]) - point, normal) / slope);
        const auto isNew = [&](const dvec3& other) { return glm::distance(onPlane, other) > 1e-6; };
        if (base.empty() || (isNew(base.back()) && isNew(base.front()))) base.push_back(onPlane);
    }
    if (base.size() < 3) return {};
    dvec3 area(0);
    for (size_t i = 2; i < base.size(); ++i) area += glm::cross(base[i - 1] - base[0], base[i] - base[0]);
    if (glm::dot(area, inwards) < 0) std::ranges::reverse(base);

    const auto count = static_cast<uint32_t>(base.size());
    Faces prism{base, {}, {count, count}};
    for (const dvec3& point : base) prism.points.push_back(point + inwards);
    for (uint32_t i = 0; i < 2 * count; ++i) prism.corners.push_back(i < count ? count - 1 - i : i);
    for (uint32_t i = 0; i < count; ++i) {
        prism.corners.insert(prism.corners.end(), {i, (i + 1) % count, count + (i + 1) % count, count + i});
        prism.sizes.push_back(4);
    }
    return prism;
}

}  // namespace sightline::ifc
