#include "techniques/rows.h"

#include "techniques/occlusion/hom/hom.h"

namespace sightline {
namespace {

std::unique_ptr<Technique> makeHom(const TechniqueContext& context) {
    const Settings& settings = context.settings;
    return std::make_unique<OcclusionMaps>(HomOptions{settings.count("hom-occluders"), settings.integer("hom-passes"),
                                                      static_cast<float>(settings.number("hom-opacity"))});
}

}  // namespace

void addHomRows(Table& table) {
    table.techniques.push_back(
        {.name = "hom",
         .stage = Stage::Occlusion,
         .help = "Draws the nearest large things, and tests the rest against maps of what they cover.",
         .make = makeHom});
    table.settings.push_back({.name = "hom-opacity",
                              .techniques = {"hom"},
                              .help = "A tile of the map that is covered at least this much counts as opaque.",
                              .initial = 1,
                              .lossyAt = [](double opacity) { return opacity < 1; }});
    table.settings.push_back({.name = "hom-occluders",
                              .techniques = {"hom"},
                              .help = "The triangles chosen as occluders in the first pass; each pass doubles it.",
                              .kind = SettingRow::Kind::Integer,
                              .initial = static_cast<double>(HomOptions().occluderTriangles),
                              .min = 1,
                              .max = 1e7});
    table.settings.push_back({.name = "hom-passes",
                              .techniques = {"hom"},
                              .help = "How often occluders are chosen and the maps made anew.",
                              .kind = SettingRow::Kind::Integer,
                              .initial = static_cast<double>(HomOptions().passes),
                              .min = 1,
                              .max = 16});
}

}  // namespace sightline
