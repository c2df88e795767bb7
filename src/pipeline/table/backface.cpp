#include "culling/backface_clusters.h"
#include "pipeline/table/rows.h"

namespace sightline {
namespace {

std::unique_ptr<Technique> makeClusters(const Workshop& shop) {
    return std::make_unique<BackfaceClustersFilter>(shop.hierarchy);
}

}  // namespace

void addBackfaceRows(Table& table) {
    table.techniques.push_back({.name = "backface-clusters",
                                .stage = Stage::Backface,
                                .help = "Skips whole clusters of triangles that all face away.",
                                .make = makeClusters});
}

}  // namespace sightline
