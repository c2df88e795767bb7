// The views that colour each pixel by a number read back from the driver: `overdraw`, `depth` and `wrong`.
#include <fmt/format.h>

#include <algorithm>

#include "culling/traversal.h"
#include "views/debug/debug_views.h"
#include "views/debug/tint.h"

namespace sightline {
namespace {

/// Gives each pixel of the target `colourOf(index)`, where indices run as in a depth buffer: bottom row first.
template <typename Colouring>
void paint(gl::Target& target, Image& image, const Colouring& colourOf) {
    image.width = target.size().x;
    image.height = target.size().y;
    image.pixels.clear();
    for (int y = image.height - 1; y >= 0; --y) {
        for (int x = 0; x < image.width; ++x) image.pixels.push_back(colourOf(size_t{1} * y * image.width + x));
    }
    target.writeImage(image);
    target.bind();
}

/// Adds up fragments by blending.
class FragmentCounter {
public:
    /// Starts from zero, and from an empty depth buffer.
    void begin(const ViewInput& input) {
        target_.resize(input.view.size);
        input.renderer.begin(input.view, target_, Look::Plain);
        input.renderer.clear();
        glClearBufferfv(GL_COLOR, 0, std::array<float, 4>{}.data());
    }

    /// Counts the fragments that pass `depthTest`.
    std::vector<float> count(SceneRenderer& renderer, std::span<const Draw> draws, Selection selection,
                             GLenum depthTest) {
        glEnable(GL_BLEND);
        glBlendFunc(GL_ONE, GL_ONE);
        glDepthFunc(depthTest);
        glDepthMask(selection == Selection::Blended ? GL_FALSE : GL_TRUE);
        renderer.draw({draws}, selection,
                      {"constant.frag", [](const gl::Program& program) { program.set<"value">(vec4(1)); }});
        glDepthMask(GL_TRUE);
        glDepthFunc(GL_GREATER);
        glDisable(GL_BLEND);

        std::vector<float> counts(size_t{1} * target_.size().x * target_.size().y);
        glReadPixels(0, 0, target_.size().x, target_.size().y, GL_RED, GL_FLOAT, counts.data());
        return counts;
    }

    std::vector<float> readDepth() const { return target_.readDepth(); }

private:
    gl::Target target_{GL_R32F};
};

class OverdrawView : public ViewMethod {
public:
    void draw(const ViewInput& input, gl::Target& target) override {
        if (!counter_) counter_ = std::make_unique<FragmentCounter>();
        counter_->begin(input);
        const bool tested = switches_[0].on;
        if (tested) counter_->count(input.renderer, input.frame.draws, Selection::Solid, GL_GREATER);
        const std::vector<float> layers =
            tested ? counter_->count(input.renderer, input.frame.draws, Selection::Blended, GL_GEQUAL)
                   : counter_->count(input.renderer, input.frame.draws, Selection::All, GL_ALWAYS);

        fragments_ = covered_ = most_ = 0;
        paint(target, image_, [&](size_t i) {
            fragments_ += layers[i];
            covered_ += layers[i] > 0 ? 1 : 0;
            most_ = std::max(most_, double{layers[i]});
            size_t band = 0;
            while (band + 1 < kBands.size() && layers[i] >= kBands[band + 1].from) ++band;
            return kBands[band].colour;
        });
    }

    std::vector<Figure> counts() const override {
        return {
            {"fragments", fragments_}, {"mean_layers", fragments_ / std::max(covered_, 1.0)}, {"most_layers", most_}};
    }

    std::span<Switch> switches() override { return switches_; }

    Legend legend() const override {
        Legend legend;
        for (const Band& band : kBands) legend.emplace_back(band.name, band.colour);
        return legend;
    }

private:
    struct Band {
        float from;
        const char* name;
        u8vec4 colour;
    };

    /// Ever brighter, so that the order can be read without telling hues apart.
    static constexpr std::array<Band, 9> kBands = {{{0, "none", kVoidColour},
                                                    {1, "1", {38, 52, 120, 255}},
                                                    {2, "2", {88, 58, 150, 255}},
                                                    {3, "3", {142, 62, 148, 255}},
                                                    {4, "4-5", {194, 72, 120, 255}},
                                                    {6, "6-8", {232, 104, 84, 255}},
                                                    {9, "9-15", {248, 156, 62, 255}},
                                                    {16, "16-31", {250, 210, 84, 255}},
                                                    {32, "32 or more", {255, 252, 214, 255}}}};

    std::array<Switch, 1> switches_ = {{{"depth-test", "Count only the fragments that pass the depth test.", false}}};
    std::unique_ptr<FragmentCounter> counter_;
    Image image_;
    double fragments_ = 0;
    double covered_ = 0;
    double most_ = 0;
};

class DepthView : public ViewMethod {
public:
    void draw(const ViewInput& input, gl::Target& target) override {
        const std::vector<float> depths = target.readDepth();
        float greatest = 0;
        float least = 1;
        for (const float depth : depths) {
            greatest = std::max(greatest, depth);
            if (depth > 0) least = std::min(least, depth);
        }
        nearest_ = greatest > 0 ? metresAt(input, greatest) : 0;
        farthest_ = greatest > 0 ? metresAt(input, least) : 0;

        // In perspective, equal steps of colour are equal ratios of distance.
        const float range = std::max(std::log(greatest / least), 1e-6f);
        paint(target, image_,
              [&](size_t i) { return depths[i] > 0 ? colourAt(std::log(greatest / depths[i]) / range) : kVoidColour; });
    }

    std::vector<Figure> counts() const override {
        return {{"nearest_metres", nearest_}, {"farthest_metres", farthest_}};
    }

    Legend legend() const override {
        return {{fmt::format("{:.4g} m", nearest_), colourAt(0)},
                {fmt::format("{:.4g} m", farthest_), colourAt(1)},
                {"nothing", kVoidColour}};
    }

private:
    static double metresAt(const ViewInput& input, float depth) {
        const dvec4 point = glm::inverse(input.view.clipFromRelative) * dvec4(0, 0, depth, 1);
        return glm::length(dvec3(point) / point.w) * input.hierarchy.scene.metresPerUnit;
    }

    static u8vec4 colourAt(float share) { return {glm::mix(vec3(255, 252, 240), vec3(24, 52, 112), share), 255}; }

    Image image_;
    double nearest_ = 0;
    double farthest_ = 0;
};

/// Unlike `verify`, it does not tell cracks from other wrong pixels.
class WrongView : public ViewMethod {
public:
    void draw(const ViewInput& input, gl::Target& target) override {
        Traversal traversal(input.hierarchy);
        everything_.clear();
        traversal.begin(input.view, {}, everything_);
        traversal.emitEverything();

        if (!counter_) counter_ = std::make_unique<FragmentCounter>();
        const std::vector<float> depth = target.readDepth();
        const std::vector<float> blended = countBlended(input, input.frame);
        const std::vector<float> rightBlended = countBlended(input, everything_);
        const std::vector<float> rightDepth = counter_->readDepth();

        wrongDepth_ = lackingBlended_ = 0;
        marks_.assign(depth.size(), Mark::Right);
        for (size_t i = 0; i < depth.size(); ++i) {
            if (depth[i] != rightDepth[i]) {
                ++wrongDepth_;
                mark(i, Mark::WrongDepth, target.size());
            } else if (blended[i] < rightBlended[i]) {
                ++lackingBlended_;
                mark(i, Mark::LacksBlended, target.size());
            }
        }

        const Image picture = target.readImage();
        paint(target, image_, [&](size_t i) {
            if (marks_[i] != Mark::Right) return kColours[static_cast<size_t>(marks_[i])];
            const size_t row = picture.height - 1 - i / picture.width;
            const float grey = glm::dot(vec3(picture.pixels[row * picture.width + i % picture.width]), vec3(0.17f));
            return u8vec4(vec3(grey), 255);
        });
    }

    std::vector<Figure> counts() const override {
        return {{"differing_pixels", wrongDepth_ + lackingBlended_}, {"pixels_lacking_blended", lackingBlended_}};
    }

    Legend legend() const override {
        return {{"right", kColours[0]},
                {"beside a wrong pixel", kColours[1]},
                {"wrong depth", kColours[2]},
                {"lacks a blended surface", kColours[3]}};
    }

private:
    enum class Mark : uint8_t { Right, Halo, WrongDepth, LacksBlended };
    static constexpr std::array<u8vec4, 4> kColours = {
        {{90, 90, 90, 255}, {255, 255, 255, 255}, {255, 32, 64, 255}, {255, 200, 0, 255}}};

    /// It leaves the frame's depth in the counter.
    std::vector<float> countBlended(const ViewInput& input, const Frame& frame) {
        counter_->begin(input);
        input.renderer.draw({frame.draws}, Selection::Solid, kDepthOnly);
        glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
        input.renderer.backdrop().drawModelStrokes(input.view);
        glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
        return counter_->count(input.renderer, frame.draws, Selection::Blended, GL_GEQUAL);
    }

    /// A lone pixel would be overlooked without its halo.
    void mark(size_t index, Mark kind, const ivec2& size) {
        constexpr int kHalo = 2;
        const ivec2 pixel(index % size.x, index / size.x);
        const ivec2 low = glm::max(pixel - kHalo, 0);
        const ivec2 high = glm::min(pixel + kHalo, size - 1);
        for (int y = low.y; y <= high.y; ++y) {
            for (int x = low.x; x <= high.x; ++x) marks_[y * size.x + x] = std::max(marks_[y * size.x + x], Mark::Halo);
        }
        marks_[index] = kind;
    }

    Frame everything_;
    std::unique_ptr<FragmentCounter> counter_;
    std::vector<Mark> marks_;
    Image image_;
    double wrongDepth_ = 0;
    double lackingBlended_ = 0;
};

}  // namespace

std::unique_ptr<ViewMethod> makeOverdrawView() {
    return std::make_unique<OverdrawView>();
}

std::unique_ptr<ViewMethod> makeDepthView() {
    return std::make_unique<DepthView>();
}

std::unique_ptr<ViewMethod> makeWrongView() {
    return std::make_unique<WrongView>();
}

}  // namespace sightline
