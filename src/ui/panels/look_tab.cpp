// The quality of the shaded view, its effects, and the sun.
#include <fmt/format.h>

#include "ui/panels/panels.h"

namespace sightline::ui {
namespace {

using Level = Quality::Level;

constexpr std::array<std::string_view, 4> kLevelHelp = {
    "The best that this machine moves at 30 frames a second, and a refined still at rest.",
    "Light at the vertices, and no effects. It shows what culling gains most plainly.",
    "Light for each pixel, with the effects below.", "Good while you move, and a refined still at rest."};

void levels(Context& context) {
    Quality& quality = context.controls.quality;
    const int chosen = segments(Quality::kLevelNames, static_cast<int>(quality.level), kLevelHelp);
    if (chosen >= 0) quality.level = static_cast<Level>(chosen);
    std::string text(kLevelHelp[static_cast<size_t>(quality.level)]);
    if (!context.controls.view->takesQuality()) {
        text = "Only the shaded view has effects. The Inspect tab chooses the view.";
    } else if (quality.level == Level::Auto) {
        const bool good = context.snapshot.picture.quality.moving == Level::Good;
        text += fmt::format(" Here that is {}.", good ? "good" : "fast");
    }
    paragraph(text);
}

void effects(Context& context) {
    Quality& quality = context.controls.quality;
    for (size_t i = 0; i < kEffects.size(); ++i) {
        const auto effect = static_cast<Effect>(i);
        const bool baked = isBaked(effect, sceneOf(context).lighting.baked);
        const bool idle = effect != Effect::Ground && (quality.level == Level::Fast ||
                                                       (effect == Effect::SkyLight && quality.level == Level::Good));
        ImGui::BeginDisabled(baked || idle);
        const std::string title = fmt::format("{}{}", kEffects[i].title, baked ? " (baked into this scene)" : "");
        if (switchRow(title, quality.has(effect) && !baked && !idle)) quality.set(effect, !quality.has(effect));
        ImGui::EndDisabled();
        hint(kEffects[i].help);
    }
}

bool angleSlider(const char* id, double& degrees, double most) {
    constexpr double kLeast = 0;
    return ImGui::SliderScalar(id, ImGuiDataType_Double, &degrees, &kLeast, &most, "%.0f°",
                               ImGuiSliderFlags_AlwaysClamp) &&
           std::isfinite(degrees);
}

void sun(Context& context) {
    std::optional<SunPosition>& chosen = context.controls.quality.sun;
    SunPosition position = chosen.value_or(SunPosition::of(sceneOf(context).lighting.toSun));
    nameControl("Direction", "Clockwise from north: 90° is east.");
    if (angleSlider("##azimuth", position.azimuth, 360)) chosen = position;
    nameControl("Height", "Above the horizon.");
    if (angleSlider("##elevation", position.elevation, 90)) chosen = position;
    if (chosen && button("Back to the scene's own sun", freeWidth())) chosen.reset();
}

void shadowFacts(const ShadowCounts& shadows) {
    if (shadows.passes == 0) return;
    heading("Shadow maps, when they last changed");
    fact("Parts drawn", grouped(shadows.passes));
    hint("The maps are kept. As you move, only the strips that come into reach are culled and drawn.");
    fact("Triangles drawn", grouped(shadows.trianglesDrawn));
    fact("Triangles culled", grouped(shadows.trianglesCulled));
    hint("Summed over the parts, from the sun's side, by frustum and raster if the pipeline has them.");
}

}  // namespace

void lookTab(Context& context) {
    levels(context);
    heading("Effects");
    effects(context);
    heading("Sun");
    sun(context);
    shadowFacts(context.snapshot.picture.quality.shadows);
}

}  // namespace sightline::ui
