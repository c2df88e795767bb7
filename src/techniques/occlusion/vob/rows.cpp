#include "techniques/rows.h"

#include "techniques/occlusion/vob/vob.h"

namespace sightline {
namespace {

std::unique_ptr<Technique> makeVob(const TechniqueContext& context) {
    return std::make_unique<VirtualOcclusionBuffer>(queryPolicyOf(context.settings),
                                                    context.settings.integer("vob-step"));
}

}  // namespace

void addVobRows(Table& table) {
    table.techniques.push_back(
        {.name = "vob",
         .stage = Stage::Occlusion,
         .help = "Draws each box into the stencil buffer, and reads back whether any of it showed.",
         .make = makeVob,
         .needsStencil = true});
    table.settings.push_back({.name = "vob-step",
                              .techniques = {"vob"},
                              .help = "Reads back only one row in this many.",
                              .kind = SettingRow::Kind::Integer,
                              .initial = 1,
                              .min = 1,
                              .max = 64,
                              .lossyAt = [](double step) { return step > 1; }});
}

}  // namespace sightline
