#include "measure/wrong_pixels.h"

#include <algorithm>

namespace sightline {
namespace {

/// Whether the edge passes within a sub-pixel step of the sample, nearer than `depth`. The ends are in clip space.
bool edgeGrazes(dvec4 a, dvec4 b, const View& view, const dvec2& sample, float depth) {
    const double aInside = a.w - a.z;
    const double bInside = b.w - b.z;
    if (aInside <= 0 && bInside <= 0) return false;
    if (aInside < 0 || bInside < 0) (aInside < 0 ? a : b) = glm::mix(a, b, aInside / (aInside - bInside));

    const dvec2 half = 0.5 * dvec2(view.size);
    const dvec2 from = (dvec2(a) / a.w + 1.0) * half;
    const dvec2 along = (dvec2(b) / b.w + 1.0) * half - from;
    const double share = std::clamp(glm::dot(sample - from, along) / std::max(glm::dot(along, along), 1e-30), 0.0, 1.0);
    return glm::distance(from + share * along, sample) <= view.precision.subPixelStep &&
           glm::mix(a.z / a.w, b.z / b.w, share) > depth * (1 + kDepthRounding);
}

/// Moves from `wrong` to `cracks` the pixels that an edge of this draw grazes.
void excuseCracks(const Hierarchy& hierarchy, const Draw& draw, const View& view, const Coverage& reference,
                  PixelErrors& errors) {
    const Scene& scene = hierarchy.scene;
    const Cluster& cluster = scene.clusters[draw.cluster];
    if (!scene.surfaces[cluster.surface].opaque()) return;
    const PixelRect rect = Space(hierarchy, view, draw.instance).project(view, cluster.box).samples(view.size);
    dmat4 relative(scene.instances[draw.instance].transform);
    relative[3] -= dvec4(view.eye, 0);
    const dmat4 clipFromMesh = view.clipFromRelative * relative;

    std::erase_if(errors.wrong, [&](const ivec2& pixel) {
        if (rect.intersection({pixel, pixel}).empty()) return false;
        const float depth = reference.depth[size_t{1} * pixel.y * view.size.x + pixel.x];
        bool grazed = false;
        draw.triangles.forEach([&](uint32_t place) {
            const std::array<vec3, 3> corners = scene.corners(cluster.firstTriangle + place);
            for (int i = 0; i < 3 && !grazed; ++i) {
                grazed = edgeGrazes(clipFromMesh * dvec4(corners[i], 1), clipFromMesh * dvec4(corners[(i + 1) % 3], 1),
                                    view, dvec2(pixel) + 0.5, depth);
            }
        });
        if (grazed) errors.cracks.push_back(pixel);
        return grazed;
    });
}

/// Adds up the blended fragments of the draws that pass the target's depth.
std::vector<float> countBlended(SceneRenderer& renderer, std::span<const Draw> draws, const View& view,
                                const gl::Target& target) {
    gl::Target counts(GL_R32F);
    counts.resize(view.size, target.hasStencil());
    renderer.begin(view, counts, Look::Plain);
    glClearBufferfv(GL_COLOR, 0, std::array<float, 4>{}.data());
    glBindFramebuffer(GL_READ_FRAMEBUFFER, target.framebuffer());
    glBlitFramebuffer(0, 0, view.size.x, view.size.y, 0, 0, view.size.x, view.size.y, GL_DEPTH_BUFFER_BIT, GL_NEAREST);

    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glDepthMask(GL_FALSE);
    glDepthFunc(GL_GEQUAL);
    renderer.draw(draws, Selection::Blended,
                  {"constant.frag", [](const gl::Program& program) { program.set("value", vec4(1)); }});
    glDepthFunc(GL_GREATER);
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);

    std::vector<float> result(size_t{1} * view.size.x * view.size.y);
    counts.bind();
    glReadPixels(0, 0, view.size.x, view.size.y, GL_RED, GL_FLOAT, result.data());
    return result;
}

}  // namespace

Coverage readCoverage(SceneRenderer& renderer, std::span<const Draw> draws, const View& view,
                      const gl::Target& target) {
    const Scene& scene = renderer.scene();
    const bool anyBlended = std::ranges::any_of(draws, [&](const Draw& draw) {
        return scene.surfaces[scene.clusters[draw.cluster].surface].alphaMode == AlphaMode::Blend;
    });
    return {target.readDepth(), anyBlended ? countBlended(renderer, draws, view, target) : std::vector<float>()};
}

Coverage readCoverage(Pipeline& pipeline, const View& view, const gl::Target& target) {
    return readCoverage(pipeline.renderer(), pipeline.frame().draws, view, target);
}

std::vector<ivec2> differingPixels(const Coverage& reference, const Coverage& picture, const ivec2& size) {
    std::vector<ivec2> pixels;
    for (size_t i = 0; i < reference.depth.size(); ++i) {
        const bool lacksBlended =
            !reference.blended.empty() && reference.blended[i] > (picture.blended.empty() ? 0 : picture.blended[i]);
        if (picture.depth[i] != reference.depth[i] || lacksBlended) pixels.emplace_back(i % size.x, i / size.x);
    }
    return pixels;
}

PixelErrors findWrongPixels(const Coverage& reference, const Coverage& picture, Pipeline& pipeline, const View& view) {
    PixelErrors errors{differingPixels(reference, picture, view.size)};

    // Cracks are rare; among thousands of wrong pixels, the few that are cracks are not worth the search.
    constexpr size_t kMostSearched = 5000;
    const bool sealing = std::ranges::any_of(
        table().techniques, [&](const TechniqueRow& row) { return row.sealsCracks && pipeline.ran(row); });
    if (!sealing || errors.wrong.size() > kMostSearched) return errors;
    for (const Draw& draw : pipeline.frame().draws) {
        if (errors.wrong.empty()) break;
        excuseCracks(pipeline.hierarchy(), draw, view, reference, errors);
    }
    return errors;
}

}  // namespace sightline
