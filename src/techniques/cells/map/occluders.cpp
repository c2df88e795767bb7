#include "techniques/cells/map/occluders.h"
#include <algorithm>

namespace sightline {

OccluderFinder::OccluderFinder(const SheetSet& set) : planes_(set.planes.size()) {
    for (const Sheet& sheet : set.sheets) {
        if (sheet.instance == kNone || !opaque(sheet.cover)) continue;
        SheetsInPlane& plane = planes_[sheet.plane];
        const Aabb box = boundsOf(sheet.polygon);
        plane.normal = set.planes[sheet.plane].normal;
        plane.box.add(box);
        plane.ofInstances[sheet.instance].add(box);
    }
}

void OccluderFinder::mark(const Scene& scene, const Partition& partition, CellMap& map) const {
    std::vector<std::vector<Aabb>> walls(partition.nodes.size());
    for (const Border& border : partition.borders) {
        if (opaque(border.cover))
            walls[border.node].push_back(boundsOf(border.polygon).grown(static_cast<float>(map.margin)));
    }
    for (size_t node = 0; node < walls.size(); ++node) {
        if (walls[node].empty()) continue;
        Aabb all;
        for (const Aabb& wall : walls[node]) all.add(wall);
        for (const SheetsInPlane& plane : planes_) {
            const double alignment = std::abs(glm::dot(plane.normal, partition.nodes[node].plane.normal));
            if (alignment < kLeastCoverAlignment || !plane.box.overlaps(all)) continue;
            for (const auto& entry : plane.ofInstances) {
                const auto touches = [&](const Aabb& wall) { return wall.overlaps(entry.second); };
                if (map.instances[entry.first].occluder != 0 || !touches(all) ||
                    std::ranges::none_of(walls[node], touches))
                    continue;
                const Mesh& mesh = scene.meshes[scene.meshOf(scene.instances[entry.first])];
                for (InstanceCells& part : std::span(map.instances).subspan(entry.first, mesh.chunkCount))
                    part.occluder = 1;
            }
        }
    }
}

}  // namespace sightline
