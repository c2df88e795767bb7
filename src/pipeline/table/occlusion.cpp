#include "culling/horizon.h"
#include "pipeline/table/rows.h"
#include "render/chc.h"
#include "render/hiz.h"
#include "render/hom.h"
#include "render/queries_batched.h"
#include "render/queries_sorted.h"
#include "render/vob.h"

namespace sightline {
namespace {

using Kind = SettingRow::Kind;

uint32_t countOf(const Settings& settings, std::string_view name) {
    return static_cast<uint32_t>(settings.integer(name));
}

QueryPolicy policyOf(const Settings& settings) {
    return {countOf(settings, "query-leaf"), settings.number("query-area")};
}

QueryOptions queryOptionsOf(const Settings& settings) {
    return {settings.on("query-answer"), countOf(settings, "query-pixels"), policyOf(settings)};
}

std::unique_ptr<Technique> makeSorted(const Workshop& shop) {
    return std::make_unique<SortedQueries>(queryOptionsOf(shop.settings),
                                           shop.settings.choice<BatchConflict>("batch-conflict"));
}

std::unique_ptr<Technique> makeWaiting(const Workshop& shop) {
    return std::make_unique<BatchedQueries>(queryOptionsOf(shop.settings), 1);
}

std::unique_ptr<Technique> makeBatched(const Workshop& shop) {
    return std::make_unique<BatchedQueries>(queryOptionsOf(shop.settings), shop.settings.integer("batch-size"));
}

std::unique_ptr<Technique> makeChc(const Workshop& shop) {
    const Settings& settings = shop.settings;
    return std::make_unique<CoherentQueries>(
        policyOf(settings),
        ChcOptions{countOf(settings, "chc-batch"), static_cast<uint16_t>(settings.integer("chc-frames")),
                   settings.on("chc-multiqueries")});
}

std::unique_ptr<Technique> makeHiZ(const Workshop& shop) {
    return std::make_unique<HiZ>(shop.renderer, countOf(shop.settings, "hiz-gpu-clusters"));
}

std::unique_ptr<Technique> makeHom(const Workshop& shop) {
    const Settings& settings = shop.settings;
    return std::make_unique<OcclusionMaps>(HomOptions{countOf(settings, "hom-occluders"),
                                                      settings.integer("hom-passes"),
                                                      static_cast<float>(settings.number("hom-opacity"))});
}

std::unique_ptr<Technique> makeVob(const Workshop& shop) {
    return std::make_unique<VirtualOcclusionBuffer>(policyOf(shop.settings), shop.settings.integer("vob-step"));
}

std::unique_ptr<Technique> makeHorizon(const Workshop& shop) {
    return std::make_unique<Horizon>(shop.hierarchy.scene, shop.sideTables, shop.settings.on("horizon-triangles"));
}

void addTechniques(Table& table) {
    const auto add = [&](TechniqueRow row) {
        row.stage = Stage::Occlusion;
        table.techniques.push_back(row);
    };
    add({.name = "queries",
         .help = "Asks the GPU which boxes are hidden, in batches sorted by occupancy maps.",
         .make = makeSorted});
    add({.name = "queries-wait",
         .help = "Asks the GPU about one box at a time, and waits for each answer.",
         .make = makeWaiting});
    add({.name = "queries-batch",
         .help = "Asks the GPU about the nearest few boxes at once, with no sorting.",
         .make = makeBatched});
    add({.name = "chc",
         .help = "Draws at once what was visible a frame ago, and asks the GPU about the rest in shared queries.",
         .make = makeChc});
    add({.name = "hiz",
         .help = "Draws what was visible a frame ago, and tests the rest against a pyramid of its depths.",
         .make = makeHiZ});
    add({.name = "hom",
         .help = "Draws the nearest large things, and tests the rest against maps of what they cover.",
         .make = makeHom});
    add({.name = "vob",
         .help = "Draws each box into the stencil buffer, and reads back whether any of it showed.",
         .make = makeVob,
         .needsStencil = true});
    add({.name = "horizon",
         .help = "For towns: sweeps outwards, and skips what stays under the skyline of the nearer buildings.",
         .make = makeHorizon,
         .sealsCracks = true});
}

void addQuerySettings(Table& table) {
    const std::vector<std::string_view> queries = {"queries", "queries-wait", "queries-batch"};
    const std::vector<std::string_view> withProxies = {"queries", "queries-wait", "queries-batch", "chc", "vob"};
    table.settings.push_back({.name = "query-answer",
                              .techniques = queries,
                              .help = "Whether a query asks if any sample passed, or how many.",
                              .kind = Kind::Choice,
                              .choices = {"flag", "count"}});
    table.settings.push_back({.name = "query-pixels",
                              .techniques = queries,
                              .help = "A box that shows no more pixels than this counts as hidden.",
                              .kind = Kind::Integer,
                              .max = 1e6,
                              .lossyAt = [](double pixels) { return pixels > 0; }});
    table.settings.push_back({.name = "query-leaf",
                              .techniques = withProxies,
                              .help = "A visible node with no more triangles than this is drawn without more queries.",
                              .kind = Kind::Integer,
                              .initial = static_cast<double>(QueryPolicy().leafTriangles),
                              .max = 1e6});
    table.settings.push_back({.name = "query-area",
                              .techniques = withProxies,
                              .help = "A box over a greater share of the screen than this is opened without a query.",
                              .initial = QueryPolicy().mostArea});
    table.settings.push_back({.name = "batch-conflict",
                              .techniques = {"queries"},
                              .help = "A box waits for a later batch if nearer ones cover it, or if they overlap it.",
                              .kind = Kind::Choice,
                              .choices = {"cover", "overlap"}});
    table.settings.push_back({.name = "batch-size",
                              .techniques = {"queries-batch"},
                              .help = "How many boxes are asked about at once.",
                              .kind = Kind::Integer,
                              .initial = 32,
                              .min = 1,
                              .max = 4096});
}

void addCoherenceSettings(Table& table) {
    table.settings.push_back({.name = "chc-frames",
                              .techniques = {"chc"},
                              .help = "For how many frames a visible leaf is drawn before it is tested again.",
                              .kind = Kind::Integer,
                              .initial = static_cast<double>(ChcOptions().retestFrames),
                              .min = 1,
                              .max = 100});
    table.settings.push_back({.name = "chc-batch",
                              .techniques = {"chc"},
                              .help = "How many boxes that were hidden are collected before they are asked about.",
                              .kind = Kind::Integer,
                              .initial = static_cast<double>(ChcOptions().batchSize),
                              .min = 1,
                              .max = 4096});
    table.settings.push_back({.name = "chc-multiqueries",
                              .techniques = {"chc"},
                              .help = "Boxes that have long been hidden share one query.",
                              .kind = Kind::Switch,
                              .initial = 1});
    table.settings.push_back({.name = "hiz-gpu-clusters",
                              .techniques = {"hiz"},
                              .help = "Up to this many clusters are tested on the GPU; beyond, the depth is read back.",
                              .kind = Kind::Integer,
                              .initial = 100000,
                              .max = 500000});
}

void addReadbackSettings(Table& table) {
    table.settings.push_back({.name = "hom-opacity",
                              .techniques = {"hom"},
                              .help = "A tile of the map that is covered at least this much counts as opaque.",
                              .initial = 1,
                              .lossyAt = [](double opacity) { return opacity < 1; }});
    table.settings.push_back({.name = "hom-occluders",
                              .techniques = {"hom"},
                              .help = "The triangles chosen as occluders in the first pass; each pass doubles it.",
                              .kind = Kind::Integer,
                              .initial = static_cast<double>(HomOptions().occluderTriangles),
                              .min = 1,
                              .max = 1e7});
    table.settings.push_back({.name = "hom-passes",
                              .techniques = {"hom"},
                              .help = "How often occluders are chosen and the maps made anew.",
                              .kind = Kind::Integer,
                              .initial = static_cast<double>(HomOptions().passes),
                              .min = 1,
                              .max = 16});
    table.settings.push_back({.name = "vob-step",
                              .techniques = {"vob"},
                              .help = "Reads back only one row in this many.",
                              .kind = Kind::Integer,
                              .initial = 1,
                              .min = 1,
                              .max = 64,
                              .lossyAt = [](double step) { return step > 1; }});
}

}  // namespace

void addOcclusionRows(Table& table) {
    addTechniques(table);
    addQuerySettings(table);
    addCoherenceSettings(table);
    addReadbackSettings(table);
    table.settings.push_back({.name = "horizon-triangles",
                              .techniques = {"horizon"},
                              .help = "A cluster that spans several buildings is tested triangle by triangle.",
                              .kind = Kind::Switch,
                              .initial = 1});
}

}  // namespace sightline
