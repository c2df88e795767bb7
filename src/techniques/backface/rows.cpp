#include "techniques/rows.h"

#include "scene/build.h"
#include "techniques/backface/clusters.h"
#include "techniques/backface/cones.h"
#include "techniques/backface/masks.h"

namespace sightline {
namespace {

std::unique_ptr<Technique> makeClusters(const TechniqueContext& context) {
    return std::make_unique<BackfaceClustersFilter>(
        context.hierarchy, context.sideTables,
        context.settings.choice<SingleTriangles>("backface-triangles") == SingleTriangles::On);
}

std::unique_ptr<Technique> makeCones(const TechniqueContext& context) {
    return std::make_unique<BackfaceConesFilter>(context.hierarchy);
}

std::unique_ptr<Technique> makeMasks(const TechniqueContext& context) {
    return std::make_unique<BackfaceMasksFilter>(context.hierarchy, context.settings.integer("mask-grid"),
                                                 context.settings.integer("mask-sectors"));
}

}  // namespace

void addBackfaceRows(Table& table) {
    table.techniques.push_back({.name = "backface-clusters",
                                .stage = Stage::Backface,
                                .help = "Skips whole clusters of triangles that all face away.",
                                .make = makeClusters});
    table.techniques.push_back({.name = "backface-cones",
                                .stage = Stage::Backface,
                                .help = "Skips a cluster when the eye is in the cone from which all of it faces away.",
                                .make = makeCones});
    table.techniques.push_back({.name = "backface-masks",
                                .stage = Stage::Backface,
                                .help = "Skips single triangles whose class of normals faces away all over the screen.",
                                .make = makeMasks});

    table.settings.push_back(
        {.name = "cluster-cost",
         .techniques = {"backface-clusters", "backface-cones"},
         .help = "What a cluster costs, in triangles. Less gives more clusters, with narrower normals.",
         .initial = BuildOptions().clusterCost,
         .max = 1000});
    table.settings.push_back(
        {.name = "backface-triangles",
         .techniques = {"backface-clusters"},
         .help = "Also tests each triangle of the clusters that are left. It pays on a software driver.",
         .kind = SettingRow::Kind::Choice,
         .choices = {"auto", "on", "off"}});
    table.settings.push_back({.name = "mask-grid",
                              .techniques = {"backface-masks"},
                              .help = "Each face of the cube of normals is cut into this many classes, squared.",
                              .kind = SettingRow::Kind::Integer,
                              .initial = 16,
                              .min = 1,
                              .max = kMaxMaskGrid});
    table.settings.push_back({.name = "mask-sectors",
                              .techniques = {"backface-masks"},
                              .help = "The screen is cut into this many parts each way, with a mask for each.",
                              .kind = SettingRow::Kind::Integer,
                              .initial = 1,
                              .min = 1,
                              .max = kMaxMaskSectors});
}

}  // namespace sightline
