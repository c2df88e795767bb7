// A shell is two skins, one facing in and one out, joined through each opening. A skin is a grid whose lines include
// the edges of all openings, so that no vertex lies on another triangle's edge, where GL would leak a pixel.
#include "generate/kit/room.h"

#include <algorithm>
#include <array>

namespace sightline::generate {
namespace {

using Lattice = std::array<std::vector<float>, 3>;

Lattice makeLattice(const Aabb& box, const std::vector<Opening>& openings, float step) {
    Lattice lattice;
    for (const Opening& opening : openings) {
        const Arch& arch = opening.arch;
        std::vector<float>& along = lattice[2 - axisOf(opening.wall)];
        along.insert(along.end(), {arch.left(), arch.right(), arch.rise > 0 ? arch.centre : arch.left()});
        lattice[1].insert(lattice[1].end(), {arch.sill, arch.spring, arch.apex()});
    }
    for (int axis = 0; axis < 3; ++axis) {
        std::vector<float>& lines = lattice[axis];
        lines.insert(lines.end(), {box.min[axis], box.max[axis]});
        std::ranges::sort(lines);
        lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
        for (size_t gap = lines.size() - 1; gap > 0; --gap) {
            const int parts = static_cast<int>(std::round((lines[gap] - lines[gap - 1]) / step));
            for (int i = 1; i < parts; ++i) lines.push_back(glm::mix(lines[gap - 1], lines[gap], share(i, parts)));
        }
        std::ranges::sort(lines);
    }
    return lattice;
}

/// A point of an arch's outline, on the wall of a box.
vec3 onWall(const Aabb& box, Wall wall, const vec3& point) {
    return axisOf(wall) == 0 ? vec3(planeOf(box, wall), point.y, point.x) : vec3(point.x, point.y, planeOf(box, wall));
}

/// The points from `a` to `b`, with every lattice line between them if they lie along an axis.
std::vector<vec3> chain(const Lattice& lattice, const vec3& a, const vec3& b) {
    const int axis = largestAxis(glm::abs(b - a));
    std::vector<vec3> points;
    for (const float line : lattice[axis]) {
        vec3 point = a;
        point[axis] = b[axis];
        if (point != b || line <= std::min(a[axis], b[axis]) || line >= std::max(a[axis], b[axis])) continue;
        point[axis] = line;
        points.push_back(point);
    }
    if (b[axis] < a[axis]) std::ranges::reverse(points);
    points.insert(points.begin(), a);
    points.push_back(b);
    return points;
}

class ShellBuilder {
public:
    ShellBuilder(const Room& room, const Construction& construction)
        : room_(room), construction_(construction), interior_(construction.interior(room.box)), mesh_("shell") {
        std::ranges::copy_if(room.openings, std::back_inserter(holes_), [](const Opening& o) { return !o.niche; });
        inner_ = makeLattice(interior_, room.openings, construction.meshStep);
        outer_ = makeLattice(room.box, holes_, 2 * maxComponent(room.box.size()));
    }

    ModelMesh build() {
        addSkin(interior_, inner_, room_.openings, true);
        for (const Opening& opening : room_.openings) addReveal(opening);
        for (ModelVertex& v : mesh_.vertices()) {
            v.colour *= vec4(lightAt(room_, v.position, v.normal) * openness(v.position, v.normal), 1);
        }
        addSkin(room_.box, outer_, holes_, false);
        for (ModelVertex& v : mesh_.vertices()) {
            const int axis = largestAxis(glm::abs(v.normal));
            v.uv = vec2(v.position[axis == 0 ? 2 : 0], -v.position[axis == 1 ? 2 : 1]) / construction_.textureSize;
        }
        return mesh_.finish();
    }

private:
    void use(const Finish& finish) { mesh_.paint(finish.colour, finish.material); }

    /// Wound to face the way of its first vertex's normal.
    void facing(uint32_t a, uint32_t b, uint32_t c) {
        const std::vector<ModelVertex>& v = mesh_.vertices();
        if (glm::dot(glm::cross(v[b].position - v[a].position, v[c].position - v[a].position), v[a].normal) < 0) {
            std::swap(b, c);
        }
        mesh_.triangle(a, b, c);
    }

    void fan(const vec3& hub, const std::vector<vec3>& rim, const vec3& normal) {
        const uint32_t first = mesh_.vertex(hub, normal);
        for (uint32_t i = 0; i < rim.size(); ++i) {
            mesh_.vertex(rim[i], normal);
            if (i > 0) facing(first, first + i, first + i + 1);
        }
    }

    void addSkin(const Aabb& box, const Lattice& lattice, const std::vector<Opening>& openings, bool inside) {
        for (int face = 0; face < 6; ++face) {
            const int axis = face / 2;
            const bool high = face % 2 == 1;
            vec3 normal(0);
            normal[axis] = high == inside ? -1 : 1;
            const float plane = (high ? box.max : box.min)[axis];
            std::vector<Opening> own;
            std::ranges::copy_if(openings, std::back_inserter(own), [&](const Opening& opening) {
                return axisOf(opening.wall) == axis && planeOf(box, opening.wall) == plane;
            });
            use(!inside ? construction_.exterior : axis != 1 ? room_.walls : high ? room_.ceiling : room_.floor);
            addFace(lattice, axis, plane, normal, own);
            for (const Opening& opening : own) addSpandrels(box, lattice, opening, normal);
        }
    }

    /// A grid without the rectangles around the openings.
    void addFace(const Lattice& lattice, int axis, float plane, const vec3& normal,
                 const std::vector<Opening>& openings) {
        const int u = axis == 0 ? 2 : 0;
        const int v = axis == 1 ? 2 : 1;
        const auto columns = static_cast<uint32_t>(lattice[u].size());
        for (size_t row = 0; row < lattice[v].size(); ++row) {
            for (size_t column = 0; column < columns; ++column) {
                vec3 point(plane);
                point[u] = lattice[u][column];
                point[v] = lattice[v][row];
                const uint32_t index = mesh_.vertex(point, normal);
                const auto holdsCell = [&](const Opening& o) {
                    return point[u] > o.arch.left() && point[u] <= o.arch.right() && point.y > o.arch.sill &&
                           point.y <= o.arch.apex();
                };
                if (row == 0 || column == 0 || std::ranges::any_of(openings, holdsCell)) continue;
                facing(index, index - 1, index - columns - 1);
                facing(index, index - columns - 1, index - columns);
            }
        }
    }

    /// The two corners between an arch and its rectangle.
    void addSpandrels(const Aabb& box, const Lattice& lattice, const Opening& opening, const vec3& normal) {
        if (opening.arch.rise == 0) return;
        std::vector<vec3> head = opening.arch.head(0);
        for (vec3& point : head) point = onWall(box, opening.wall, point);
        const size_t apex = head.size() / 2;
        for (int side = 0; side < 2; ++side) {
            const vec3 corner(head[0].x, head[apex].y, head[0].z);
            fan(head[1], chain(lattice, head[0], corner), normal);
            fan(corner, {&head[1], &head[apex]}, normal);
            fan(head[apex - 1], chain(lattice, corner, head[apex]), normal);
            std::ranges::reverse(head);
        }
    }

    void addReveal(const Opening& opening) {
        const Aabb back = opening.niche ? interior_.grown(kNicheDepth * construction_.wall) : room_.box;
        const std::vector<vec3> outline = opening.arch.outline(0);
        std::vector<vec3> rim;
        for (size_t i = 0; i < outline.size(); ++i) {
            const vec3& a = outline[i];
            const vec3& b = outline[(i + 1) % outline.size()];
            const vec3 normal = onWall({vec3(0), vec3(0)}, opening.wall, {a.y - b.y, b.x - a.x, 0});
            const std::vector<vec3> near =
                chain(inner_, onWall(interior_, opening.wall, a), onWall(interior_, opening.wall, b));
            const std::vector<vec3> far =
                chain(opening.niche ? Lattice() : outer_, onWall(back, opening.wall, a), onWall(back, opening.wall, b));
            use(a.y == interior_.min.y && b.y == a.y ? room_.floor : room_.walls);
            fan(far.front(), near, normal);
            fan(near.back(), far, normal);
            rim.push_back(far.front());
        }
        use({room_.walls.colour});
        if (opening.niche)
            fan(rim[0], {rim.begin() + 1, rim.end()}, onWall(interior_, opening.wall, outline[0]) - rim[0]);
    }

    /// Ambient occlusion by the room's own corners and by its furniture.
    float openness(const vec3& position, const vec3& normal) const {
        const float reach = 0.8f * construction_.meshStep;
        vec3 gap = glm::max(glm::min(position - interior_.min, interior_.max - position), 0.0f);
        for (const Opening& hole : holes_) {
            const int axis = axisOf(hole.wall);
            if (std::abs(position[2 - axis] - hole.arch.centre) <= hole.arch.width / 2 &&
                position.y >= hole.arch.sill && position.y <= hole.arch.apex() &&
                std::abs(position[axis] - planeOf(interior_, hole.wall)) < 2 * reach) {
                gap[axis] = 2 * reach;
            }
        }
        float open = 1;
        for (int axis = 0; axis < 3; ++axis) {
            if (std::abs(normal[axis]) < 0.5f) open *= 1 - 0.34f * std::exp(-gap[axis] / reach);
        }
        float nearest = reach;
        for (const Aabb& box : room_.furniture) nearest = std::min(nearest, box.distanceTo(position));
        return open * glm::mix(0.52f, 1.0f, nearest / reach);
    }

    const Room& room_;
    const Construction& construction_;
    Aabb interior_;
    std::vector<Opening> holes_;
    Lattice inner_;
    Lattice outer_;
    MeshBuilder mesh_;
};

}  // namespace

vec3 lightAt(const Room& room, const vec3& position, const vec3& normal) {
    constexpr float kWrap = 0.3f;  // The share that reaches a surface edge-on, standing in for bounced light.
    vec3 light = room.ambient;
    for (const Lamp& lamp : room.lamps) {
        const vec3 toLamp = (lamp.position - position) / lamp.reach;
        const float fade = 1 / (1 + glm::dot(toLamp, toLamp));
        light += lamp.colour * fade * fade *
                 std::max(0.0f, glm::mix(glm::dot(normal, normalizeOrZero(toLamp)), 1.0f, kWrap));
    }
    return light;
}

ModelMesh makeShell(const Room& room, const Construction& construction) {
    return ShellBuilder(room, construction).build();
}

}  // namespace sightline::generate
