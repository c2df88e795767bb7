// After Mattausch, Bittner and Wimmer 2008, "CHC++: Coherent Hierarchical Culling Revisited".
// What was visible is opened and drawn with no question asked. What was hidden is asked about, and is culled only by an
// answer from this frame. The one kind of answer that is read a frame late can only send a leaf back to being asked.
#include "techniques/occlusion/chc/chc.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "culling/sketch.h"
#include "gl/driver_threads.h"
#include "techniques/occlusion/chc/tight_bounds.h"

namespace sightline {
namespace {

/// Beyond this many frames the chance below no longer grows.
constexpr uint16_t kLongHidden = 8;

/// The paper's fit for the chance that a node stays hidden, by how many frames it has been.
float chanceToStayHidden(uint16_t frames) {
    return 0.99f - 0.7f * std::exp(-static_cast<float>(frames));
}

/// Whether what will be drawn for a node lies in its descendants' boxes. A level of detail that is yet to be chosen, or
/// is changing, is sure to lie only in the box of the node that it stands for.
bool descendantsHoldIt(const Traversal& traversal, const Visit& visit) {
    if (traversal.tests().levels == nullptr || traversal.spaceOf(visit).inWorld()) return true;
    return (visit.settled & kLevelChosen) != 0 && visit.transition == 0;
}

}  // namespace

void CoherentQueries::run(Traversal& traversal, DrawQueue& output) {
    readRetests();
    const gl::CallerScope feeding(gl::CallerRole::Feeding);
    log_.nextFrame();
    members_.clear();
    questions_.clear();
    answered_ = 0;
    waitsAlreadyAnswered_ = 0;
    dueForRetest_.clear();

    children_.clear();
    log_.root(traversal, children_);
    for (const LoggedVisit& root : children_) queue_.push(root);
    while (!queue_.empty() || !wereHidden_.empty() || answered_ < questions_.size()) {
        while (!queue_.empty() && wereHidden_.size() < options_.batchSize) meet(traversal, queue_.pop());

        // While there is other work, the GPU gets a batch's head start on its answers.
        const size_t earlier = questions_.size();
        askAboutHidden(traversal, output);
        readAnswers(traversal, queue_.empty() ? questions_.size() : earlier);
    }
    askAboutVisible(traversal, output);
}

void CoherentQueries::readRetests() {
    for (size_t i = answered_; i < questions_.size(); ++i) {
        if (!passed(i)) continue;
        const uint32_t entry = members_[questions_[i].first].visit.entry;
        log_.markVisible(entry);
        log_[entry].frames = options_.retestFrames;
    }
}

void CoherentQueries::meet(Traversal& traversal, const LoggedVisit& visit) {
    const VisitLog::Entry last = log_.lastFrame(visit.entry);
    if (!last.visible) {
        log_[visit.entry].frames = last.frames;
        wereHidden_.push_back(visit);
        traversal.logStep(visit, CullStep::Outcome::Asked,
                          "It was not visible a frame ago, so it waits for the next batch of queries.");
        return;
    }
    traversal.explainNext("It was visible a frame ago, so nobody waits for a query.");

    // An inner node stays visible only through a leaf below it.
    if (policy_.isLeaf(traversal, visit) && last.frames > 1) {
        log_.markVisible(visit.entry);
        log_[visit.entry].frames = last.frames - 1;
    } else if (policy_.isLeaf(traversal, visit)) {
        dueForRetest_.push_back(visit);
    }
    open(traversal, visit);
}

void CoherentQueries::open(Traversal& traversal, const LoggedVisit& visit) {
    if (policy_.isLeaf(traversal, visit)) return traversal.emit(visit);
    children_.clear();
    log_.expand(traversal, visit, children_);
    for (const LoggedVisit& child : children_) queue_.push(child);
}

void CoherentQueries::openFoundVisible(Traversal& traversal, const LoggedVisit& visit) {
    log_.markVisible(visit.entry);
    // Leaves that appear together get first terms of different lengths, so that their retests spread over the frames.
    log_[visit.entry].frames = static_cast<uint16_t>(1 + visit.entry % options_.retestFrames);
    open(traversal, visit);
}

void CoherentQueries::askAboutHidden(Traversal& traversal, DrawQueue& output) {
    std::ranges::sort(wereHidden_, {},
                      [&](const LoggedVisit& visit) { return std::pair(-log_[visit.entry].frames, visit.entry); });
    proxies_.clear();
    size_t member = members_.size();
    for (const LoggedVisit& visit : wereHidden_) {
        traversal.explainNext(kNotWorthAQuery);
        if (!addMember(traversal, visit)) openFoundVisible(traversal, visit);
    }
    wereHidden_.clear();

    const size_t firstQuestion = questions_.size();
    for (; member < members_.size(); member += questions_.back().count) {
        questions_.push_back({static_cast<uint32_t>(member), options_.multiqueries ? multiquerySize(member) : 1});
    }
    issue(traversal, output, firstQuestion);
}

/// Takes in members, longest hidden first, while that raises the nodes settled for each query expected. A shared query
/// that passes is followed by one for each member.
uint32_t CoherentQueries::multiquerySize(size_t firstMember) {
    const auto chanceOf = [&](size_t member) { return chanceToStayHidden(log_[members_[member].visit.entry].frames); };
    uint32_t size = 1;
    float bestValue = 1;
    float allStayHidden = chanceOf(firstMember);
    for (; firstMember + size < members_.size(); ++size) {
        allStayHidden *= chanceOf(firstMember + size);
        const auto nodes = static_cast<float>(size + 1);
        const float value = nodes / (1 + (1 - allStayHidden) * nodes);
        if (value <= bestValue) break;
        bestValue = value;
    }
    return size;
}

void CoherentQueries::readAnswers(Traversal& traversal, size_t end) {
    if (answered_ == end) return;
    GLuint ready = GL_FALSE;
    glGetQueryObjectuiv(queries_[end - 1], GL_QUERY_RESULT_AVAILABLE, &ready);
    ++traversal.frame().counts.waits;
    if (ready != GL_FALSE) ++waitsAlreadyAnswered_;

    const gl::CallerScope waiting(ready != GL_FALSE ? gl::CallerRole::Feeding : gl::CallerRole::Waiting);
    for (; answered_ < end; ++answered_) {
        Question& question = questions_[answered_];
        question.passed = passed(answered_);
        for (const Member& member : std::span(members_).subspan(question.first, question.count)) {
            uint16_t& frames = log_[member.visit.entry].frames;
            if (!question.passed) {
                if (frames < kLongHidden) ++frames;
                traversal.logStep(member.visit, CullStep::Outcome::Culled, kQueryFailed);
            } else if (question.count == 1) {
                traversal.explainNext(kQueryPassed);
                openFoundVisible(traversal, member.visit);
            } else {
                frames = 0;  // Such a node never shares a query.
                wereHidden_.push_back(member.visit);
            }
        }
    }
}

/// These leaves are drawn already, so nobody waits for the answers.
void CoherentQueries::askAboutVisible(Traversal& traversal, DrawQueue& output) {
    proxies_.clear();
    for (const LoggedVisit& leaf : dueForRetest_) {
        if (addMember(traversal, leaf)) {
            questions_.push_back({static_cast<uint32_t>(members_.size() - 1)});
        } else {
            log_.markVisible(leaf.entry);
        }
    }
    issue(traversal, output, answered_);
}

bool CoherentQueries::addMember(const Traversal& traversal, const LoggedVisit& visit) {
    const PixelRect pixels = traversal.project(visit).samples(traversal.view().size);
    if (!pixels.empty() && !policy_.worthAsking(traversal.view(), pixels)) return false;
    const auto firstProxy = static_cast<uint32_t>(proxies_.size());
    if (!addProxies(traversal, visit)) return false;
    members_.push_back({visit, pixels, firstProxy, static_cast<uint32_t>(proxies_.size()) - firstProxy});
    return true;
}

/// False, and nothing added, if the near plane may cut one of them.
bool CoherentQueries::addProxies(const Traversal& traversal, const Visit& visit) {
    if (!options_.tightBounds || !descendantsHoldIt(traversal, visit)) return proxies_.add(traversal, visit);

    const size_t before = proxies_.size();
    const Space& space = traversal.spaceOf(visit);
    const TightBounds bounds = tightBoundsOf(space.nodes, visit.node, space.axisScale);
    Visit part = visit;
    for (const uint32_t node : bounds.all()) {
        part.node = node;
        if (proxies_.add(traversal, part)) continue;
        while (proxies_.size() > before) proxies_.removeLast();
        return false;
    }
    return true;
}

/// The proxies are those of the members of the questions from `firstQuestion` on.
void CoherentQueries::issue(Traversal& traversal, DrawQueue& output, size_t firstQuestion) {
    if (firstQuestion == questions_.size()) return;
    output.flush();
    if (queries_.size() < questions_.size()) queries_.resize(questions_.size());
    proxies_.beginDrawing();
    for (size_t i = firstQuestion; i < questions_.size(); ++i) {
        const Member& first = members_[questions_[i].first];
        const Member& last = members_[questions_[i].first + questions_[i].count - 1];
        glBeginQuery(GL_ANY_SAMPLES_PASSED, queries_[i]);
        proxies_.draw(first.firstProxy, last.firstProxy + last.proxyCount - first.firstProxy);
        glEndQuery(GL_ANY_SAMPLES_PASSED);
    }
    Proxies::endDrawing();
    gl::placeDriverThreads();
    glFlush();
    traversal.frame().counts.queries += questions_.size() - firstQuestion;
}

bool CoherentQueries::passed(size_t question) const {
    GLuint any = GL_FALSE;
    glGetQueryObjectuiv(queries_[question], GL_QUERY_RESULT, &any);
    return any != GL_FALSE;
}

std::vector<Figure> CoherentQueries::figures() const {
    double shared = 0;
    double wasted = 0;
    for (const Question& question : questions_) {
        shared += question.count > 1 ? 1 : 0;
        wasted += question.count > 1 && question.passed ? 1 : 0;
    }
    const auto tightened = std::ranges::count_if(members_, [](const Member& member) { return member.proxyCount > 1; });
    return {{"nodes_asked", static_cast<double>(members_.size())},
            {"nodes_tightened", static_cast<double>(tightened)},
            {"multiqueries", shared},
            {"multiqueries_failed", wasted},
            {"retests", static_cast<double>(questions_.size() - answered_)},
            {"waits_already_answered", static_cast<double>(waitsAlreadyAnswered_)}};
}

void CoherentQueries::sketch(std::string_view /*name*/, SketchLayer& layer) const {
    constexpr u8vec4 kAlone(235, 235, 235, 255);
    constexpr u8vec4 kRetest(60, 220, 90, 255);
    for (uint32_t i = 0; i < questions_.size(); ++i) {
        const Question& question = questions_[i];
        const u8vec4 colour = i >= answered_ ? kRetest : question.count == 1 ? kAlone : distinctColour(i);
        for (const Member& member : std::span(members_).subspan(question.first, question.count)) {
            if (!member.pixels.empty()) layer.addScreenRect(member.pixels.min, member.pixels.max + 1, colour);
        }
    }
    layer.caption = fmt::format("{} nodes in {} queries. Green: retests; white: asked alone; else a colour a query",
                                members_.size(), questions_.size());
}

}  // namespace sightline
