#include "techniques/occlusion/raster/raster.h"

#include "techniques/rows.h"

namespace sightline {
namespace {

std::unique_ptr<Technique> makeRaster(const TechniqueContext& context) {
    const RasterOptions options{context.settings.on("raster-triangles"), context.settings.on("raster-parts"),
                                context.settings.on("raster-read-back"),
                                static_cast<size_t>(context.settings.integer("raster-threads"))};
    return std::make_unique<RasterOcclusion>(context.hierarchy, context.sideTables, context.workers, options);
}

}  // namespace

void addRasterRows(Table& table) {
    table.techniques.push_back({.name = "raster",
                                .stage = Stage::Occlusion,
                                .help = "Draws depth on the CPU first, and sends only the triangles that can show.",
                                .make = makeRaster});
    table.settings.push_back({.name = "raster-triangles",
                              .techniques = {"raster"},
                              .help = "Send single triangles. Off sends whole clusters, which need no new indices.",
                              .kind = SettingRow::Kind::Switch,
                              .initial = 1});
    table.settings.push_back({.name = "raster-parts",
                              .techniques = {"raster"},
                              .help = "Draw each strip at once, and mostly hidden triangles only where they may show.",
                              .kind = SettingRow::Kind::Switch,
                              .initial = 1});
    table.settings.push_back(
        {.name = "raster-read-back",
         .techniques = {"raster"},
         .help = "Let leaves and other cut-outs hide: draw the near ones, and read their depth back.",
         .kind = SettingRow::Kind::Switch,
         .initial = 1});
    table.settings.push_back({.name = "raster-threads",
                              .techniques = {"raster"},
                              .help = "Threads, each with a strip of the screen. 0 is one for each core.",
                              .kind = SettingRow::Kind::Integer,
                              .max = 16});
}

}  // namespace sightline
