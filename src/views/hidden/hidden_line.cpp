// Hidden lines (Appel 1967, "The Notion of Quantitative Invisibility and the Machine Rendering of Solids").
//
// A point's quantitative invisibility is the number of faces between it and the eye; at 0 it is seen. Along a line that
// number changes only where the line passes behind a contour edge, or pierces a face. So it is counted once, at the
// start, and carried along from one such change to the next. No pixels take part: the result is exact at any size.
//
// Appel also carries the number from line to line. Real models are not closed solids, and one slip at a vertex would
// spread through the drawing, so here each line counts afresh.
#include <algorithm>

#include "views/hidden/hidden_views.h"
#include "views/hidden/line_drawing.h"
#include "views/hidden/line_model.h"
#include "views/hidden/tiled_view.h"

namespace sightline {
namespace {

enum HiddenLineCount : uint8_t { kLines, kFaceTests, kContourCrossings, kPiercings, kVisibleParts };

/// A line is moved by this, in pixels, and lifted off the faces that it touches. It then meets no vertex and runs along
/// no edge, which does away with every special case.
constexpr dvec2 kLineNudge{1.3e-6, 0.71e-6};

/// How far beside a line to look for a face that goes on across it, in pixels.
constexpr double kSeamWidth = 0.02;

/// In pixels. The lift leaves shorter stubs of hidden lines, and a shorter hidden part would not make a dash.
constexpr double kLeastVisiblePart = 0.3;
constexpr double kLeastHiddenPart = 3;

class AppelFollower {
public:
    AppelFollower(const LineModel& model, bool keepHidden, ViewTally& tally)
        : model_(model), keepHidden_(keepHidden), tally_(tally) {}

    /// Appends the strokes for what a line has between `low` and `high`.
    void follow(const ModelLine& line, const dvec2& low, const dvec2& high, std::vector<PenStroke>& strokes) {
        if (!cutToRegion(line, low, high)) return;
        ++tally_[kLines];
        changes_.clear();
        const bool maybeSeen = model_.tree().search([&](const Aabb& box) { return mayMatter(box); },
                                                    [&](uint32_t facet) {
                                                        findSeam(line, facet);
                                                        return findChanges(facet) || keepHidden_;
                                                    });
        if (maybeSeen) walk(line, strokes);
    }

private:
    struct Change {
        double t;
        int invisibility;
        int seams;
    };

    bool cutToRegion(const ModelLine& line, const dvec2& low, const dvec2& high) {
        from_ = 0;
        to_ = 1;
        for (int axis = 0; axis < 2; ++axis) {
            const double step = line.b[axis] - line.a[axis];
            if (step == 0 && (line.a[axis] < low[axis] || line.a[axis] > high[axis])) return false;
            if (step == 0) continue;
            from_ = std::max(from_, ((step > 0 ? low : high)[axis] - line.a[axis]) / step);
            to_ = std::min(to_, ((step > 0 ? high : low)[axis] - line.a[axis]) / step);
        }
        start_ = glm::mix(line.a, line.b, from_) + dvec3(kLineNudge, 0);
        end_ = glm::mix(line.a, line.b, to_) + dvec3(kLineNudge, 0);
        length_ = glm::distance(dvec2(start_), dvec2(end_));
        if (from_ >= to_ || length_ < 1e-4) return false;

        leftwards_ = dvec2(start_.y - end_.y, end_.x - start_.x) / length_;
        const dvec3 margin(2 * kSeamWidth, 2 * kSeamWidth, 2 * kTouchingDepth * std::min(start_.z, end_.z));
        reach_ = {glm::min(start_, end_) - margin, glm::max(start_, end_) + margin};
        reach_.max.z = std::numeric_limits<float>::infinity();
        return true;
    }

    /// Whether a box is near the line on the screen, and not wholly behind it.
    bool mayMatter(const Aabb& box) const {
        return box.overlaps(reach_) && std::abs(glm::dot(dvec2(box.centre()) - dvec2(start_), leftwards_)) <=
                                           0.5 * glm::dot(dvec2(box.size()), glm::abs(leftwards_)) + 2 * kSeamWidth;
    }

    double depthAt(double t) const { return glm::mix(start_.z, end_.z, t); }

    /// Returns false if this one face hides the whole line.
    bool findChanges(uint32_t index) {
        const Facet& facet = model_.facet(index);
        if (!facet.opaque) return true;
        ++tally_[kFaceTests];
        const std::optional<Chord> chord = chordOf(facet, start_, end_);
        if (!chord || chord->t[0] >= 1 || chord->t[1] <= 0) return true;
        const double enter = std::max(chord->t[0], 0.0);
        const double leave = std::min(chord->t[1], 1.0);
        const auto lead = [&](double t) { return chord->depthAt(t) - depthAt(t) * (1 + kTouchingDepth); };
        const double leadOnEntry = lead(enter);
        const double leadOnLeaving = lead(leave);

        // The face counts at the start, or the line goes behind its contour. Across any other edge, a neighbour takes
        // over and the number stays.
        if (leadOnEntry > 0 && (enter == 0 || model_.isContour(index, chord->edge[0]))) {
            changes_.push_back({enter, 1, 0});
            if (enter > 0) ++tally_[kContourCrossings];
        }
        if (leadOnLeaving > 0 && leave < 1 && model_.isContour(index, chord->edge[1])) {
            changes_.push_back({leave, -1, 0});
            ++tally_[kContourCrossings];
        }
        if ((leadOnEntry > 0) != (leadOnLeaving > 0)) {
            const double t = glm::mix(enter, leave, leadOnEntry / (leadOnEntry - leadOnLeaving));
            changes_.push_back({t, leadOnLeaving > 0 ? 1 : -1, 0});
            ++tally_[kPiercings];
        }
        return enter > 0 || leave < 1 || leadOnEntry <= 0 || leadOnLeaving <= 0;
    }

    /// A wall that was modelled in pieces should not show their joints.
    void findSeam(const ModelLine& line, uint32_t index) {
        for (size_t side = 0; side < 2; ++side) {
            if (line.faces[side] == kNone || line.faces[side] == index || !model_.alike(line.faces[side], index))
                continue;
            const dvec2 across = leftwards_ * (side == 0 ? -kSeamWidth : kSeamWidth);
            const Facet& facet = model_.facet(index);
            const std::optional<Chord> chord = chordOf(facet, dvec2(start_) + across, dvec2(end_) + across);
            if (!chord || chord->t[0] >= 1 || chord->t[1] <= 0) continue;
            const double enter = std::max(chord->t[0], 0.0);
            const double leave = std::min(chord->t[1], 1.0);
            const auto touches = [&](double t) {
                return std::abs(facet.depthAt(glm::mix(start_, end_, t)) - depthAt(t)) <= kTouchingDepth * depthAt(t);
            };
            if (touches(enter) && touches(leave)) changes_.insert(changes_.end(), {{enter, 0, 1}, {leave, 0, -1}});
        }
    }

    void walk(const ModelLine& line, std::vector<PenStroke>& strokes) {
        std::ranges::sort(changes_, {}, &Change::t);
        const Ink visible = line.outline ? Ink::Outline : Ink::Crease;
        int invisibility = 0;
        int seams = 0;
        double begun = 0;
        bool down = true;  // The pen is lifted over a seam.
        Ink pen = visible;
        const auto finishPart = [&](double t) {
            const double length = (t - begun) * length_;
            const bool hidden = pen == Ink::Hidden;
            if (down &&
                (hidden ? keepHidden_ && length >= kLeastHiddenPart : length >= kLeastVisiblePart || t - begun == 1)) {
                strokes.push_back({pen, line.a, line.b, glm::mix(from_, to_, begun), glm::mix(from_, to_, t)});
                if (!hidden) ++tally_[kVisibleParts];
            }
            begun = t;
        };
        for (size_t i = 0; i < changes_.size(); ++i) {
            invisibility += changes_[i].invisibility;
            seams += changes_[i].seams;
            if (i + 1 < changes_.size() && changes_[i + 1].t - changes_[i].t < 1e-9) continue;
            const Ink next = invisibility > 0 ? Ink::Hidden : visible;
            if (next != pen || down != (seams == 0)) finishPart(changes_[i].t);
            pen = next;
            down = seams == 0;
        }
        finishPart(1);
    }

    const LineModel& model_;
    bool keepHidden_;
    ViewTally& tally_;

    double from_ = 0;  ///< The part of the present line that is in the region. Changes are placed within this part.
    double to_ = 1;
    dvec3 start_{0};
    dvec3 end_{0};
    double length_ = 0;
    dvec2 leftwards_{0};
    Aabb reach_;
    std::vector<Change> changes_;
};

class HiddenLineView : public TiledView {
public:
    HiddenLineView()
        : TiledView({}, {{"dashes", "Draw the hidden lines too, dashed.", false},
                         {"triangles", "Draw the edges of all triangles, not only outlines and creases.", false}}) {}

    std::vector<std::pair<std::string, u8vec4>> legend() const override {
        if (!isOn(0)) return {};
        return {{"seen", colourOf(Ink::Outline)}, {"hidden", colourOf(Ink::Hidden)}};
    }

    std::string svg() const override { return strokesAsSvg(strokes_, size_); }

private:
    void prepare(const ViewJob& job, ViewTally& /*tally*/) override {
        strokes_.clear();
        size_ = job.view.size;
    }

    void solve(const ViewJob& job, const ScreenTile& tile, PixelWriter& writer, ViewTally& tally) override {
        // Ink spreads, so the lines just outside the tile count too.
        const dvec2 low = glm::max(dvec2(tile.rect.min) - 1.5, -0.5);
        const dvec2 high = glm::min(dvec2(tile.rect.max) + 1.5, dvec2(size_) - 0.5);
        const LineModel model(job.hierarchy.world, job.projector, facetsNear(job, tile), low, high, isOn(1));

        std::vector<PenStroke> strokes;
        AppelFollower follower(model, isOn(0), tally);
        for (const ModelLine& line : model.lines()) follower.follow(line, low, high, strokes);
        inkStrokes(strokes, tile.rect, writer);

        const std::lock_guard lock(adding_);
        strokes_.insert(strokes_.end(), strokes.begin(), strokes.end());
    }

    /// Whole clusters, since culling drops triangles that fall between samples, and each such hole would be outlined.
    /// A cluster within one pixel can only make a dot, for which one triangle will do.
    static std::vector<Facet> facetsNear(const ViewJob& job, const ScreenTile& tile) {
        std::vector<Facet> facets;
        for (const uint32_t index : tile.draws) {
            Draw draw = job.draws[index];
            const bool dot = maxComponent(job.projector.boundsOf(draw).size()) < 1;
            draw.triangles = TriangleMask::firstN(dot ? 1 : job.hierarchy.world.clusterOf(draw).triangleCount);
            job.projector.addTouching(draw, tile.rect, facets);
        }
        return facets;
    }

    std::vector<Figure> figures(const ViewTally& tally) const override {
        return {{"lines", tally[kLines]},
                {"visible_parts", tally[kVisibleParts]},
                {"face_tests", tally[kFaceTests]},
                {"contour_crossings", tally[kContourCrossings]},
                {"piercings", tally[kPiercings]}};
    }

    ivec2 size_{0};
    std::mutex adding_;
    std::vector<PenStroke> strokes_;
};

}  // namespace

std::unique_ptr<ViewMethod> makeHiddenLineView() {
    return std::make_unique<HiddenLineView>();
}

}  // namespace sightline
