#include "techniques/rows.h"

#include "techniques/occlusion/hiz/hiz.h"

namespace sightline {
namespace {

std::unique_ptr<Technique> makeHiZ(const TechniqueContext& context) {
    return std::make_unique<HiZ>(context.settings.count("hiz-gpu-clusters"));
}

}  // namespace

void addHizRows(Table& table) {
    table.techniques.push_back(
        {.name = "hiz",
         .stage = Stage::Occlusion,
         .help = "Draws what was visible a frame ago, and tests the rest against a pyramid of its depths.",
         .make = makeHiZ});
    table.settings.push_back({.name = "hiz-gpu-clusters",
                              .techniques = {"hiz"},
                              .help = "Up to this many clusters are tested on the GPU; beyond, the depth is read back.",
                              .kind = SettingRow::Kind::Integer,
                              .initial = 100000,
                              .max = 500000});
}

}  // namespace sightline
