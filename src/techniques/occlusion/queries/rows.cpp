#include "techniques/rows.h"

#include "techniques/occlusion/queries/batched.h"
#include "techniques/occlusion/queries/sorted.h"

namespace sightline {
namespace {

QueryOptions queryOptionsOf(const Settings& settings) {
    return {settings.on("query-answer"), settings.count("query-pixels"), queryPolicyOf(settings)};
}

std::unique_ptr<Technique> makeSorted(const TechniqueContext& context) {
    return std::make_unique<SortedQueries>(queryOptionsOf(context.settings),
                                           context.settings.choice<BatchConflict>("batch-conflict"),
                                           context.settings.number("query-risk"), context.workers);
}

std::unique_ptr<Technique> makeWaiting(const TechniqueContext& context) {
    return std::make_unique<BatchedQueries>(queryOptionsOf(context.settings), 1);
}

std::unique_ptr<Technique> makeBatched(const TechniqueContext& context) {
    return std::make_unique<BatchedQueries>(queryOptionsOf(context.settings), context.settings.integer("batch-size"));
}

}  // namespace

void addQueriesRows(Table& table) {
    table.techniques.push_back({.name = "queries",
                                .stage = Stage::Occlusion,
                                .help = "Asks the GPU which boxes are hidden, in batches sorted by occupancy maps.",
                                .make = makeSorted});
    table.techniques.push_back({.name = "queries-wait",
                                .stage = Stage::Occlusion,
                                .help = "Asks the GPU about one box at a time, and waits for each answer.",
                                .make = makeWaiting});
    table.techniques.push_back({.name = "queries-batch",
                                .stage = Stage::Occlusion,
                                .help = "Asks the GPU about the nearest few boxes at once, with no sorting.",
                                .make = makeBatched});

    const std::vector<std::string_view> queries = {"queries", "queries-wait", "queries-batch"};
    const std::vector<std::string_view> withProxies = {"queries", "queries-wait", "queries-batch", "chc", "vob"};
    table.settings.push_back({.name = "query-answer",
                              .techniques = queries,
                              .help = "Whether a query asks if any sample passed, or how many.",
                              .kind = SettingRow::Kind::Choice,
                              .choices = {"flag", "count"}});
    table.settings.push_back({.name = "query-pixels",
                              .techniques = queries,
                              .help = "A box that shows no more pixels than this counts as hidden.",
                              .kind = SettingRow::Kind::Integer,
                              .max = 1e6,
                              .lossyAt = [](double pixels) { return pixels > 0; }});
    table.settings.push_back({.name = "query-leaf",
                              .techniques = withProxies,
                              .help = "A visible node with no more triangles than this is drawn without more queries.",
                              .kind = SettingRow::Kind::Integer,
                              .initial = static_cast<double>(QueryPolicy().leafTriangles),
                              .max = 1e6});
    table.settings.push_back({.name = "query-area",
                              .techniques = withProxies,
                              .help = "A box over a greater share of the screen than this is opened without a query.",
                              .initial = QueryPolicy().mostArea});
    table.settings.push_back(
        {.name = "query-risk",
         .techniques = {"queries"},
         .help = "It pauses when queries have wasted more than the worth of this share of the triangles.",
         .initial = 0.03,
         .max = 1000});
    table.settings.push_back({.name = "batch-conflict",
                              .techniques = {"queries"},
                              .help = "A box waits for a later batch if nearer ones cover it, or if they overlap it.",
                              .kind = SettingRow::Kind::Choice,
                              .choices = {"cover", "overlap"}});
    table.settings.push_back({.name = "batch-size",
                              .techniques = {"queries-batch"},
                              .help = "How many boxes are asked about at once.",
                              .kind = SettingRow::Kind::Integer,
                              .initial = 32,
                              .min = 1,
                              .max = 4096});
}

}  // namespace sightline
