#include "culling/tree_settings.h"

namespace sightline {

void addTreeRows(Table& table) {
    const TreeOptions usual;
    table.settings.push_back({.name = "tree",
                              .help = "The hierarchy over the instances.",
                              .kind = SettingRow::Kind::Choice,
                              .choices = {"octree", "bvh", "kd", "bsp", "quadtree", "grid", "flat"}});
    table.settings.push_back({.name = "leaf-size",
                              .help = "A cell with no more triangles than this is not split.",
                              .kind = SettingRow::Kind::Integer,
                              .initial = static_cast<double>(usual.leafTriangles),
                              .min = 1,
                              .max = 1e9});
    table.settings.push_back({.name = "max-depth",
                              .help = "Splitting stops at this depth.",
                              .kind = SettingRow::Kind::Integer,
                              .initial = static_cast<double>(usual.maxDepth),
                              .max = 64});
    table.settings.push_back(
        {.name = "min-cell", .help = "A cell shorter than this, in the file's units, is not split.", .max = 1e9});
    table.settings.push_back(
        {.name = "straddle",
         .help = "What crosses a plane goes by its centre, stays above, is listed twice or is divided.",
         .kind = SettingRow::Kind::Choice,
         .choices = {"loose", "parent", "both", "split"}});
    table.settings.push_back(
        {.name = "bsp-planes",
         .help = "The BSP tree cuts across the principal axis of a cell's contents, or along large faces.",
         .kind = SettingRow::Kind::Choice,
         .choices = {"axes", "polygons"}});
    table.settings.push_back({.name = "volume",
                              .help = "The shape that stands for a node in frustum tests and occlusion queries.",
                              .kind = SettingRow::Kind::Choice,
                              .choices = {"aabb", "sphere", "obb", "kdop", "hull"}});
}

TreeOptions treeOptionsOf(const Settings& settings) {
    return {.kind = settings.choice<TreeKind>("tree"),
            .leafTriangles = static_cast<uint32_t>(settings.integer("leaf-size")),
            .maxDepth = settings.integer("max-depth"),
            .minCell = static_cast<float>(settings.number("min-cell")),
            .straddle = settings.choice<Straddle>("straddle"),
            .bspPlanes = settings.choice<BspPlanes>("bsp-planes"),
            .volume = settings.choice<VolumeKind>("volume")};
}

}  // namespace sightline
