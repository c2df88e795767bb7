#pragma once

#include "culling/parallel_emitter.h"
#include "culling/visit_queue.h"
#include "techniques/occlusion/queries/query_batch.h"
#include "techniques/occlusion/shared/occupancy_map.h"

namespace sightline {

/// What moves a node on to a later batch.
enum class BatchConflict : uint8_t {
    FullCover,   ///< Nearer members cover all its tiles, and so might hide it.
    AnyOverlap,  ///< A nearer member touches any of its tiles.
};

/// Occlusion queries in batches that occupancy maps keep apart on the screen.
class SortedQueries : public Occlusion {
public:
    /// `risk` is the share of a frame's triangles whose worth it may spend on questions that hide nothing.
    SortedQueries(const QueryOptions& options, BatchConflict conflict, double risk, WorkerPool& workers)
        : batch_(options), emitter_(workers), conflict_(conflict), risk_(risk) {}

    void run(Traversal& traversal, DrawQueue& output) override;

    std::vector<Figure> figures() const override;
    std::vector<std::string> sketchNames() const override { return {"Occupancy maps", "Query batches"}; }
    void sketch(std::string_view name, SketchLayer& layer) const override;

private:
    struct Member {
        PixelRect pixels;
        uint32_t batch;
    };

    void fillBatch(Traversal& traversal);
    void ask(Traversal& traversal, DrawQueue& output);
    void sketchMaps(Traversal& traversal, const OccupancyMap& members) const;
    bool hasLostTooMuch(const Traversal& traversal) const;
    void open(Traversal& traversal, const Visit& visit, const char* reason);
    void countAsDrawn(const Traversal& traversal, const Visit& visit);
    void emitSpecks(Traversal& traversal, DrawQueue& output);
    void emitRest(Traversal& traversal, DrawQueue& output);

    QueryBatch batch_;
    ParallelEmitter emitter_;
    BatchConflict conflict_;
    double risk_;
    double loss_ = 0;  ///< What questions have cost, less what they have hidden and frames have risked, in triangles.
    uint64_t trianglesEmitted_ = 0;
    VisitQueue queue_;
    std::vector<Visit> later_;
    std::vector<Visit> rest_;
    std::vector<Visit> specks_;  ///< See QueryPolicy::isSpeck().

    OccupancyMap drawn_;
    std::vector<OccupancyMap> batchMaps_;
    std::vector<Member> members_;
    uint64_t queriesSaved_ = 0;  ///< Nodes that were opened unasked only because of `drawn_`.
};

}  // namespace sightline
