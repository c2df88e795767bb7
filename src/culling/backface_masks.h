#pragma once

#include <vector>

#include "culling/backface.h"
#include "culling/backface_classes.h"

namespace sightline {

inline constexpr int kMaxMaskSectors = 16;

/// Trims from each cluster the triangles whose class of normals looks away wherever on the screen the cluster is.
class BackfaceMasksFilter : public BackfaceFilter {
public:
    /// There are 6 grid^2 classes, and sectors^2 parts of the screen.
    BackfaceMasksFilter(const Scene& scene, int grid, int sectors);

    bool begin(const View& view) override;
    void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts, Counts& counts) const override;
    bool trims() const override { return true; }
    void trim(const Space& space, uint32_t cluster, TriangleMask& triangles) const override;

    std::vector<Figure> figures() const override;
    std::vector<std::string> sketchNames() const override { return {"Cube of classes"}; }
    void sketch(std::string_view name, SketchLayer& layer) const override;

private:
    void classifyCluster(uint32_t index);
    PixelRect sectorsOf(const Space& space, const Aabb& box) const;
    ClassMask makeMask(const mat4x3& transform, const PixelRect& sectors, int level) const;
    const ClassMask& maskFor(const Space& space, const PixelRect& sectors, int level) const;

    const Scene& scene_;
    int grid_;
    int sectors_;
    std::vector<ClassCode> codes_;        ///< For each triangle.
    std::vector<float> leastInradii_;     ///< For each cluster, of the triangles that have a class.
    std::vector<uint32_t> orientations_;  ///< For each instance; equal where they differ only in position.
    uint64_t stamp_ = 0;                  ///< Tells this frame of this filter from all others.
};

}  // namespace sightline
