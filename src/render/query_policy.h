// Which nodes are worth a question to the GPU. All techniques that draw proxies share it, so that they compare fairly.
#pragma once

#include "culling/traversal.h"

namespace sightline {

struct QueryPolicy {
    /// A visible node this small is drawn whole: questions about its parts would cost more than they save.
    uint32_t leafTriangles = 1024;

    /// Testing this many pixels of a proxy costs about as much as drawing a triangle. 0 takes proxies to be free.
    float pixelsPerTriangle = 60;
    float share = 1;

    bool isLeaf(const Traversal& traversal, const Visit& visit) const {
        return traversal.isCluster(visit) || traversal.nodeOf(visit).triangles <= leafTriangles;
    }

    /// False if filling the proxy, within its rectangle on the screen, would cost more than drawing the node.
    bool worthAsking(const Traversal& traversal, const Visit& visit, const PixelRect& pixels) const {
        const vec2 size(pixels.max - pixels.min + 1);
        if (size.x * size.y > share * static_cast<float>(traversal.view().size.x * traversal.view().size.y))
            return false;
        return pixelsPerTriangle == 0 ||
               size.x * size.y <= pixelsPerTriangle * static_cast<float>(traversal.nodeOf(visit).triangles);
    }
};

}  // namespace sightline
