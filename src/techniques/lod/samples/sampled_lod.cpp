// Visibility-driven levels of detail (Andujar, Saona-Vazquez, Navazo and Brunet 2000): what is mostly hidden needs
// fewer triangles than its size suggests. Boxes are tested against a finished frame's depth, and the answers are read
// in the next frame, so nobody waits for them.
#include "techniques/lod/samples/sampled_lod.h"

#include <algorithm>
#include <utility>

#include "techniques/rows.h"

namespace sightline {
namespace {

/// Where a frame has more sites than this to ask about, or to look through, they take turns.
constexpr size_t kMostSampleQueries = 512;
constexpr size_t kMostSitesSearched = 32768;

}  // namespace

std::unique_ptr<Technique> makeLodWithSamples(const TechniqueContext& context) {
    const LodOptions options = lodOptionsOf(context.settings);
    if (options.select != LodSelect::Samples) return makeLod(context);
    return std::make_unique<SampledLod>(context, options);
}

bool SampledLod::begin(const View& view) {
    if (std::exchange(askedRevision_, sitesRevision()) != sitesRevision()) {
        asked_.clear();
        nextSite_ = 0;
    }
    for (size_t i = 0; i < asked_.size(); ++i) {
        GLuint samples = 0;
        glGetQueryObjectuiv(queries_[i], GL_QUERY_RESULT, &samples);
        noteSamples(asked_[i], samples);
    }
    asked_.clear();
    return LodSelector::begin(view);
}

void SampledLod::review(Traversal& traversal) {
    proxies_.clear();
    for (size_t left = std::min(sites().size(), kMostSitesSearched); left > 0 && asked_.size() < kMostSampleQueries;
         --left) {
        const Site& site = sites()[nextSite_];
        if (inFrustum(site) && proxies_.add(traversal, traversal.visitOf(site.instance, site.ownChain().node))) {
            asked_.push_back(nextSite_);
        } else {
            forgetSamples(nextSite_);
        }
        if (++nextSite_ == sites().size()) nextSite_ = 0;
    }
    if (asked_.empty()) return;

    if (queries_.size() < asked_.size()) queries_.resize(asked_.size());
    proxies_.beginDrawing();
    for (size_t i = 0; i < asked_.size(); ++i) {
        glBeginQuery(GL_SAMPLES_PASSED, queries_[i]);
        proxies_.draw(i);
        glEndQuery(GL_SAMPLES_PASSED);
    }
    Proxies::endDrawing();
    traversal.frame().counts.queries += asked_.size();
}

}  // namespace sightline
