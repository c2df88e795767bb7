#pragma once

#include "techniques/lod/selector.h"
#include "techniques/occlusion/shared/proxies.h"

namespace sightline {

/// lod-select=samples: an object gets triangles for the samples of its box that an occlusion query counted.
class SampledLod : public LodSelector {
public:
    using LodSelector::LodSelector;

    bool begin(const View& view) override;
    void review(Traversal& traversal) override;

private:
    Proxies proxies_;
    std::vector<gl::Query> queries_;
    std::vector<uint32_t> asked_;  ///< Sites.
    uint64_t askedRevision_ = 0;
    uint32_t nextSite_ = 0;
};

}  // namespace sightline
