#pragma once

#include <map>

#include "techniques/cells/map/partition.h"

namespace sightline {

/// Finds the instances that the cells rely on as walls. It may name too many, never too few.
class OccluderFinder {
public:
    /// Takes note of the opaque sheets, before the partition uses them up.
    explicit OccluderFinder(const SheetSet& set);

    /// Sets InstanceCells::occluder. The partition holds only the borders between different cells.
    void mark(const Scene& scene, const Partition& partition, CellMap& map) const;

private:
    struct SheetsInPlane {
        dvec3 normal{0};
        Aabb box;
        std::map<uint32_t, Aabb> ofInstances;
    };

    std::vector<SheetsInPlane> planes_;
};

}  // namespace sightline
