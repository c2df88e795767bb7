#include "techniques/occlusion/queries/query_batch.h"

#include "gl/driver.h"
#include "gl/driver_threads.h"

namespace sightline {
namespace {

/// A software driver works through so many queries while the next are being issued.
constexpr size_t kQueriesEachFlush = 32;

}  // namespace

void QueryBatch::clear() {
    proxies_.clear();
    members_.clear();
}

bool QueryBatch::add(const Traversal& traversal, const Visit& visit, const PixelRect& pixels) {
    if (!options_.policy.worthAsking(traversal.view(), pixels) || !proxies_.add(traversal, visit)) return false;
    members_.push_back(visit);
    return true;
}

void QueryBatch::removeLast() {
    proxies_.removeLast();
    members_.pop_back();
}

void QueryBatch::ask(Traversal& traversal, DrawQueue& output) {
    if (members_.empty()) return;
    output.flush();

    if (queries_.size() < members_.size()) queries_.resize(members_.size());
    const GLenum kind = options_.countSamples || options_.hiddenPixels > 0 ? GL_SAMPLES_PASSED : GL_ANY_SAMPLES_PASSED;
    proxies_.beginDrawing();
    for (size_t i = 0; i < members_.size(); ++i) {
        if (i % kQueriesEachFlush == 0 && members_.size() - i >= kQueriesEachFlush / 2) gl::startSoftwareDrawing();
        glBeginQuery(kind, queries_[i]);
        proxies_.draw(i);
        glEndQuery(kind);
    }
    Proxies::endDrawing();
    traversal.frame().counts.queries += members_.size();
}

const std::vector<Visit>& QueryBatch::waitForAnswers(Traversal& traversal) {
    visible_.clear();
    if (members_.empty()) return visible_;
    ++traversal.frame().counts.waits;
    const gl::CallerScope waiting(gl::CallerRole::Waiting);
    for (size_t i = 0; i < members_.size(); ++i) {
        GLuint samples = 0;
        glGetQueryObjectuiv(queries_[i], GL_QUERY_RESULT, &samples);
        if (samples > options_.hiddenPixels) {
            visible_.push_back(members_[i]);
        } else {
            traversal.logStep(members_[i], CullStep::Outcome::Culled, kQueryFailed);
        }
    }
    return visible_;
}

}  // namespace sightline
