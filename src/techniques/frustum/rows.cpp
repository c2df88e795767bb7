#include "techniques/frustum/frustum.h"

#include "techniques/rows.h"

namespace sightline {
namespace {

std::unique_ptr<Technique> makeFrustum(const TechniqueContext& context) {
    return std::make_unique<FrustumFilter>(
        context.hierarchy, FrustumOptions{context.settings.on("masking"), context.settings.on("plane-coherency"),
                                          context.settings.on("motion-coherency")});
}

}  // namespace

void addFrustumRows(Table& table) {
    table.techniques.push_back({.name = "frustum",
                                .stage = Stage::Frustum,
                                .help = "Skips what lies outside the camera's field of view.",
                                .make = makeFrustum});
    table.settings.push_back({.name = "masking",
                              .techniques = {"frustum"},
                              .help = "Children skip the planes that their parent is wholly inside.",
                              .kind = SettingRow::Kind::Switch,
                              .initial = 1});
    table.settings.push_back({.name = "plane-coherency",
                              .techniques = {"frustum"},
                              .help = "A node first meets the plane that rejected it last time.",
                              .kind = SettingRow::Kind::Switch,
                              .initial = 1});
    table.settings.push_back(
        {.name = "motion-coherency",
         .techniques = {"frustum"},
         .help = "What a plane rejected needs no test while the camera moves or turns away from it.",
         .kind = SettingRow::Kind::Switch});
}

}  // namespace sightline
