#pragma once

#include <vector>

#include "techniques/occlusion/shared/proxies.h"
#include "techniques/occlusion/shared/query_policy.h"

namespace sightline {

struct QueryOptions {
    bool countSamples = false;  ///< Ask how many samples passed, not only whether any did.
    uint32_t hiddenPixels = 0;  ///< A node with no more samples than this is hidden. Lossy above 0.
    QueryPolicy policy;
};

/// Occlusion queries that are issued with one change of state and read with one wait.
class QueryBatch {
public:
    explicit QueryBatch(const QueryOptions& options) : options_(options) {}

    void clear();

    /// False if the node, which lies in `pixels`, is too near or too large to be asked about, and so counts as visible.
    bool add(const Traversal& traversal, const Visit& visit, const PixelRect& pixels);

    /// Takes back the member that was added last.
    void removeLast();

    const std::vector<Visit>& members() const { return members_; }

    /// Draws what is pending, and asks about every member.
    void ask(Traversal& traversal, DrawQueue& output);

    /// Returns the members that ask() has found visible.
    const std::vector<Visit>& waitForAnswers(Traversal& traversal);

    const QueryPolicy& policy() const { return options_.policy; }

private:
    QueryOptions options_;
    Proxies proxies_;
    std::vector<gl::Query> queries_;
    std::vector<Visit> members_;
    std::vector<Visit> visible_;
};

}  // namespace sightline
