#include "pipeline/table/rows.h"

namespace sightline {

void addTreeRows(Table& table) {
    const TreeOptions usual;
    table.settings.push_back({.name = "tree",
                              .help = "The hierarchy over the instances.",
                              .kind = SettingRow::Kind::Choice,
                              .choices = {"octree", "bvh", "flat"}});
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
}

TreeOptions treeOptionsOf(const Settings& settings) {
    return {settings.choice<TreeKind>("tree"), static_cast<uint32_t>(settings.integer("leaf-size")),
            settings.integer("max-depth"), static_cast<float>(settings.number("min-cell"))};
}

}  // namespace sightline
