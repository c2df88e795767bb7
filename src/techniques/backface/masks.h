#pragma once

#include <tbb/enumerable_thread_specific.h>

#include <vector>

#include "techniques/backface/backface.h"
#include "techniques/backface/normal_classes.h"

namespace sightline {

inline constexpr int kMaxMaskSectors = 16;

/// Trims from each cluster the triangles whose class of normals looks away wherever on the screen the cluster is.
class BackfaceMasksFilter : public BackfaceFilter {
public:
    /// There are 6 grid^2 classes, and sectors^2 parts of the screen.
    BackfaceMasksFilter(const Hierarchy& hierarchy, int grid, int sectors);

    void update() final;
    bool begin(const View& view) override;
    void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts, Counts& counts) const override;
    bool trims() const override { return true; }
    void trim(const Space& space, uint32_t cluster, TriangleMask& triangles) const override;

    std::vector<Figure> figures() const override;
    std::vector<std::string> sketchNames() const override { return {"Cube of classes"}; }
    void sketch(std::string_view name, SketchLayer& layer) const override;

private:
    struct Classes {
        std::vector<ClassCode> codes;     ///< For each triangle.
        std::vector<float> leastInradii;  ///< For each cluster, of the triangles that have a class.
    };

    struct CachedMask {
        uint64_t stamp = 0;
        uint64_t key = 0;
        ClassMask mask{};
    };

    void classifyCluster(const Chunk& chunk, size_t index, Classes& classes) const;
    PixelRect sectorsOf(const Space& space, const Aabb& box) const;
    ClassMask makeMask(const mat4x3& transform, const PixelRect& sectors, int level) const;
    const ClassMask& maskFor(const Space& space, const PixelRect& sectors, int level) const;

    int grid_;
    int sectors_;
    PerChunk<Classes> classes_;
    uint64_t revision_ = 0;               ///< Of the world that the orientations are from.
    std::vector<uint32_t> orientations_;  ///< For each instance; equal where they differ only in position.
    uint64_t stamp_ = 0;                  ///< Tells this frame from all others.
    mutable tbb::enumerable_thread_specific<std::vector<CachedMask>> caches_;
};

}  // namespace sightline
