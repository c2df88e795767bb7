#pragma once

#include "views/hidden/facets.h"

namespace sightline {

/// A bounding volume hierarchy on the screen, over what some facets have inside one region.
class FacetTree {
public:
    FacetTree(std::span<const Facet> facets, const dvec2& low, const dvec2& high);

    /// Rounded outwards.
    const Aabb& boxOf(uint32_t facet) const { return boxes_[facet]; }

    /// Calls `visit(facet)` for those whose boxes `wanted` accepts, until it returns false. Returns false if it did.
    template <typename Filter, typename Visitor>
    bool search(const Filter& wanted, const Visitor& visit) const {
        for (size_t i = 0; i < nodes_.size();) {
            const Branch& node = nodes_[i];
            const bool entered = wanted(node.box);
            if (entered && node.facet != kNone && !visit(node.facet)) return false;
            i = entered ? i + 1 : node.after;
        }
        return true;
    }

private:
    /// In depth-first order.
    struct Branch {
        Aabb box;
        uint32_t after = 0;  ///< The next node that is not below this one.
        uint32_t facet = kNone;
    };

    Aabb build(std::span<uint32_t> facets);

    std::vector<Aabb> boxes_;
    std::vector<Branch> nodes_;
};

}  // namespace sightline
