// What the trees that cut space with planes share: the stopping rules, the straddle policies and the recursion.
// Each tree is then only a rule for choosing planes.
#pragma once

#include <tbb/concurrent_vector.h>

#include <array>

#include "geometry/plane.h"
#include "spatial/build.h"
#include "spatial/outline.h"

namespace sightline {

/// The planes that cut one cell, each through all the parts that the earlier ones made.
struct Division {
    std::array<Plane, 3> planes;
    size_t count = 0;
    vec3 looseSize{0};  ///< See Straddle::Loose: what is longer than this along any axis stays in the parent.
};

using DivisionRule = std::function<Division(std::span<const Boxed> members)>;

/// The members of a cell, and how many more listing and dividing may add below it. Once those are used up, items go as
/// with Straddle::Loose: that bounds the memory whatever the settings.
struct Share {
    std::vector<Boxed> members;
    size_t spare = 0;
};

/// Several threads may use it at once.
class Subdivider {
public:
    Subdivider(const Scene& scene, const MeshTrees& meshes, const TreeOptions& options)
        : scene_(scene), meshes_(meshes), options_(options) {}

    const Scene& scene() const { return scene_; }
    const MeshTrees& meshes() const { return meshes_; }
    const TreeOptions& options() const { return options_; }

    /// Makes the member that stands for an item, with its box in the world.
    Boxed enrol(const Item& item);
    size_t itemCount() const { return items_.size(); }
    const Item& itemOf(const Boxed& member) const { return items_[member.id]; }
    const Node& nodeOf(const Boxed& member) const { return meshes_.nodes[itemOf(member).meshNode]; }

    /// The three stopping rules.
    bool isSmall(std::span<const Boxed> members, int depth) const;

    static Share rootShare(std::vector<Boxed> members);

    /// Leaves in `share` what goes behind the plane, returns what goes in front, and adds the rest to `staying`.
    Share cut(Share& share, const Plane& plane, const vec3& looseSize, std::vector<Boxed>& staying);

    Outline subdivide(Share share, const DivisionRule& rule, int depth = 0);

private:
    const Scene& scene_;
    const MeshTrees& meshes_;
    TreeOptions options_;
    tbb::concurrent_vector<Item> items_;
};

/// The plane across an axis (0, 1 or 2), facing along it.
Plane planeAcross(int axis, double offset);

/// The plane with this normal that has half of the members' centres on each side.
Plane medianPlane(std::span<const Boxed> members, const dvec3& normal);

Outline outlineOctree(Subdivider& subdivider, std::vector<Boxed> members);
Outline outlineQuadtree(Subdivider& subdivider, std::vector<Boxed> members);
Outline outlineKdTree(Subdivider& subdivider, std::vector<Boxed> members);
Outline outlineBsp(Subdivider& subdivider, std::vector<Boxed> members);
Outline outlineGrid(Subdivider& subdivider, std::vector<Boxed> members);

}  // namespace sightline
