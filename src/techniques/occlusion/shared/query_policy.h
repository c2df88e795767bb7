// Which nodes are worth a question to the GPU. All techniques that draw proxies share it, so that they compare fairly.
#pragma once

#include <algorithm>

#include "culling/technique_table.h"
#include "culling/traversal.h"

namespace sightline {

// The reasons for steps that all techniques with queries take.
inline constexpr const char* kQueryAsked = "Its box is drawn under the depth test, in an occlusion query.";
inline constexpr const char* kQueryFailed = "The query found no sample of its box in front of what is drawn.";
inline constexpr const char* kQueryPassed = "The query found samples of its box in front of what is drawn.";
inline constexpr const char* kNotWorthAQuery = "It is too near or too large on the screen to be worth a query.";

struct QueryPolicy {
    /// A visible node this small is drawn whole: questions about its parts would cost more than they save.
    uint32_t leafTriangles = 3000;

    /// A node over more of the screen than this is opened unasked: it is seldom hidden, and its proxy is dear to fill.
    double mostArea = 0.1;

    bool isLeaf(const Traversal& traversal, const Visit& visit) const {
        return traversal.isCluster(visit) || traversal.nodeOf(visit).triangles <= leafTriangles;
    }

    /// Where small triangles are dropped, so few of this node's are left that they cost less than a query.
    bool isSpeck(const Traversal& traversal, const Visit& visit, const PixelRect& pixels) const {
        // A software driver pays for a query in every tile of the picture, so in a small one it is cheaper.
        const int64_t mostPixels = std::clamp(traversal.view().size.x * traversal.view().size.y / 150, 1000, 6000);
        constexpr uint64_t kMostLeaves = 6;
        return traversal.dropsSmallTriangles() && pixels.area() <= mostPixels &&
               traversal.nodeOf(visit).triangles <= kMostLeaves * leafTriangles;
    }

    /// For a node that lies in `pixels`.
    bool worthAsking(const View& view, const PixelRect& pixels) const {
        const vec2 share = vec2(pixels.max - pixels.min + 1) / vec2(view.size);
        return share.x * share.y <= mostArea;
    }
};

inline QueryPolicy queryPolicyOf(const Settings& settings) {
    return {settings.count("query-leaf"), settings.number("query-area")};
}

}  // namespace sightline
