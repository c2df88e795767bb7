#include "techniques/rows.h"

#include "techniques/lod/selector.h"

namespace sightline {

LodOptions lodOptionsOf(const Settings& settings) {
    return {.select = settings.choice<LodSelect>("lod-select"),
            .switching = settings.choice<LodSwitch>("lod-switch"),
            .pixels = static_cast<float>(settings.number("lod-pixels")),
            .rangeMetres = static_cast<float>(settings.number("lod-range")),
            .pixelsPerTriangle = static_cast<float>(settings.number("lod-area")),
            .hysteresis = static_cast<float>(settings.number("lod-hysteresis")),
            .budget = static_cast<uint64_t>(settings.number("lod-budget")),
            .focus = settings.on("lod-focus")};
}

std::unique_ptr<Technique> makeLod(const TechniqueContext& context) {
    return std::make_unique<LodSelector>(context, lodOptionsOf(context.settings));
}

void addLodRows(Table& table, TechniqueMaker make) {
    table.techniques.push_back({.name = "lod",
                                .stage = Stage::Lod,
                                .help = "Draws simpler versions of what is far away.",
                                .make = make,
                                .lossy = true});
    const LodOptions usual;
    const auto add = [&](SettingRow row) {
        row.techniques = {"lod"};
        table.settings.push_back(std::move(row));
    };
    add({.name = "lod-select",
         .help = "A level is chosen by its error on the screen, by distance, by area, or by the samples that show.",
         .kind = SettingRow::Kind::Choice,
         .choices = {"error", "range", "area", "samples"}});
    add({.name = "lod-pixels", .help = "The error allowed on the screen.", .initial = usual.pixels, .max = 1000});
    add({.name = "lod-range",
         .help = "With lod-select=range: the metres at which the first simpler level starts.",
         .initial = usual.rangeMetres,
         .min = 0.001,
         .max = 1e6});
    add({.name = "lod-area",
         .help = "With lod-select=area or samples: the pixels for each triangle.",
         .initial = usual.pixelsPerTriangle,
         .min = 0.01,
         .max = 1e6});
    add({.name = "lod-hysteresis",
         .help = "The share of its distance that an object may move to and fro without changing level.",
         .initial = usual.hysteresis});
    add({.name = "lod-budget",
         .help = "The most triangles in a frame; the error grows until they fit. 0 is no limit.",
         .kind = SettingRow::Kind::Integer,
         .max = 2e9});
    add({.name = "lod-focus",
         .help = "Allows more error away from the centre and in what moves across the screen.",
         .kind = SettingRow::Kind::Switch});
    add({.name = "lod-switch",
         .help = "Levels change at once, by a cross-fade, by fading out, by sliding vertices or edge by edge.",
         .kind = SettingRow::Kind::Choice,
         .choices = {"discrete", "blend", "alpha", "geomorph", "continuous"}});
}

}  // namespace sightline
