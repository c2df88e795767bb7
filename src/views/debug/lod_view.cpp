// The `lod` view: the frame again, each draw in the colour of its level of detail.
#include <algorithm>

#include "views/debug/debug_views.h"
#include "views/debug/tint.h"

namespace sightline {
namespace {

/// From cold to warm. The last is for all coarser levels too.
constexpr std::array kLevelColours = {u8vec4{225, 225, 225, 255}, u8vec4{0, 114, 178, 255},  u8vec4{86, 180, 233, 255},
                                      u8vec4{0, 158, 115, 255},   u8vec4{240, 228, 66, 255}, u8vec4{230, 159, 0, 255},
                                      u8vec4{213, 94, 0, 255},    u8vec4{204, 121, 167, 255}};

class LodView : public ViewMethod {
public:
    void draw(const ViewInput& input, gl::Target& target) override {
        tags_.clear();
        triangles_ = {};
        for (const Draw& draw : input.frame.draws) {
            const size_t level = std::min<size_t>(draw.level, kLevelColours.size() - 1);
            tags_.push_back(tintTag(kLevelColours[level]));
            if (changeOf(draw.transition) != Change::Overlay) triangles_[level] += draw.triangles.count();
        }
        beginVoid(input.renderer, input.view, target);
        drawTinted(input.renderer, input.frame.draws, tags_);
    }

    std::vector<Figure> counts() const override {
        std::vector<Figure> figures;
        for (size_t level = 0; level < triangles_.size(); ++level) {
            figures.push_back({"triangles_level_" + std::to_string(level), triangles_[level]});
        }
        return figures;
    }

    Legend legend() const override {
        Legend legend = {{"full detail", kLevelColours[0]}};
        for (size_t level = 1; level < kLevelColours.size(); ++level) {
            const char* rest = level + 1 == kLevelColours.size() ? " and up" : "";
            if (triangles_[level] > 0)
                legend.emplace_back("level " + std::to_string(level) + rest, kLevelColours[level]);
        }
        return legend;
    }

private:
    std::vector<uint32_t> tags_;
    std::array<double, kLevelColours.size()> triangles_{};
};

}  // namespace

std::unique_ptr<ViewMethod> makeLodView() {
    return std::make_unique<LodView>();
}

}  // namespace sightline
