#include "techniques/rows.h"

#include "techniques/occlusion/horizon/horizon.h"

namespace sightline {
namespace {

std::unique_ptr<Technique> makeHorizon(const TechniqueContext& context) {
    return std::make_unique<Horizon>(context.world, context.sideTables, context.settings.on("horizon-triangles"));
}

}  // namespace

void addHorizonRows(Table& table) {
    table.techniques.push_back(
        {.name = "horizon",
         .stage = Stage::Occlusion,
         .help = "For towns: sweeps outwards, and skips what stays under the skyline of the nearer buildings.",
         .make = makeHorizon,
         .orthographic = false,
         .sealsCracks = true});
    table.settings.push_back({.name = "horizon-triangles",
                              .techniques = {"horizon"},
                              .help = "A cluster that spans several buildings is tested triangle by triangle.",
                              .kind = SettingRow::Kind::Switch,
                              .initial = 1});
}

}  // namespace sightline
