#include "generate/kit/mesh_builder.h"

#include <algorithm>

#include "scene/colour.h"

namespace sightline::generate {
namespace {

/// Twice the area, along the normal.
vec3 areaVector(const std::vector<vec3>& corners) {
    vec3 sum(0);
    for (size_t i = 2; i < corners.size(); ++i) sum += glm::cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
    return sum;
}

vec2 rightOf(const vec2& direction) {
    return glm::normalize(vec2(direction.y, -direction.x));
}

}  // namespace

Model newModel(const std::string& name) {
    Model model;
    model.name = name;
    model.materials = {{.name = "matte", .colour = vec4(1), .sidedness = Sidedness::One},
                       {.name = "glowing", .colour = vec4(1), .sidedness = Sidedness::One, .unlit = true},
                       {.name = "clear glass",
                        .colour = vec4(1, 1, 1, 0.16f),
                        .alphaMode = AlphaMode::Blend,
                        .sidedness = Sidedness::Two}};
    return model;
}

uint32_t addTexture(Model& model, Image image, bool unlit) {
    model.materials.push_back({.name = image.name,
                               .colour = vec4(1),
                               .image = static_cast<uint32_t>(model.images.size()),
                               .sidedness = Sidedness::One,
                               .unlit = unlit});
    model.images.push_back(std::move(image));
    return static_cast<uint32_t>(model.materials.size() - 1);
}

uint32_t addMesh(Model& model, ModelMesh mesh) {
    model.meshes.push_back(std::move(mesh));
    return static_cast<uint32_t>(model.meshes.size() - 1);
}

vec3 rgb(uint32_t srgb) {
    return unpackSrgb(u8vec4(srgb >> 16, srgb >> 8 & 255, srgb & 255, 255));
}

vec2 heading(float angle) {
    const vec2 direction(std::cos(angle), std::sin(angle));
    const vec2 axis = glm::round(direction);
    return glm::distance(direction, axis) < 1e-6f ? axis : direction;
}

mat4 pose(const vec3& position, float yaw, const vec3& scale) {
    const vec2 x = heading(yaw);
    return {vec4(x.x, 0, -x.y, 0) * scale.x, vec4(0, scale.y, 0, 0), vec4(x.y, 0, x.x, 0) * scale.z, vec4(position, 1)};
}

std::vector<vec2> regularPolygon(int sides, float radius) {
    std::vector<vec2> corners(sides);
    for (int i = 0; i < sides; ++i) corners[i] = radius * heading(kTurn * share(2 * i + 1, 2 * sides));
    return corners;
}

MeshBuilder& MeshBuilder::paint(const vec3& colour, uint32_t material) {
    colour_ = colour;
    material_ = material;
    return *this;
}

uint32_t MeshBuilder::vertex(const vec3& position, const vec3& normal, const vec2& uv) {
    mesh_.vertices.push_back(
        {frame_ * vec4(position, 1), normalizeOrZero(mat3(frame_) * normal), uv, vec4(colour_, 1)});
    return static_cast<uint32_t>(mesh_.vertices.size() - 1);
}

void MeshBuilder::triangle(uint32_t a, uint32_t b, uint32_t c) {
    const vec3& origin = mesh_.vertices[a].position;
    const vec3 area = glm::cross(mesh_.vertices[b].position - origin, mesh_.vertices[c].position - origin);
    if (glm::dot(area, area) < 1e-14f) return;  // Poles and apexes close up some triangles.
    auto part = std::ranges::find(mesh_.parts, material_, &ModelPart::material);
    if (part == mesh_.parts.end()) part = mesh_.parts.insert(part, {.material = material_});
    for (const uint32_t index : {a, b, c}) part->indices.push_back(index);
}

void MeshBuilder::quad(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    triangle(a, b, c);
    triangle(a, c, d);
}

void MeshBuilder::polygon(const std::vector<vec3>& corners) {
    const vec3 normal = areaVector(corners);
    if (normal == vec3(0)) return;
    const auto first = static_cast<uint32_t>(mesh_.vertices.size());
    for (const vec3& corner : corners) vertex(corner, normal);
    for (uint32_t i = 2; i < corners.size(); ++i) triangle(first, first + i - 1, first + i);
}

void MeshBuilder::panel(const vec2& min, const vec2& max, float z, const vec3& topTint) {
    const vec3 normal(0, 0, 1);
    const uint32_t first = vertex({min, z}, normal, {0, 1});
    vertex({max.x, min.y, z}, normal, {1, 1});
    vertex({max, z}, normal, {1, 0});
    vertex({min.x, max.y, z}, normal, {0, 0});
    for (const uint32_t top : {first + 2, first + 3}) mesh_.vertices[top].colour *= vec4(topTint, 1);
    quad(first, first + 1, first + 2, first + 3);
}

void MeshBuilder::sheet(int columns, int rows, const std::function<vec3(float, float)>& point) {
    constexpr float kStep = 0.004f;  // Of the differences that give the normal; they stay inside, away from poles.
    for (int row = 0; row <= rows; ++row) {
        for (int column = 0; column <= columns; ++column) {
            const vec2 at(share(column, columns), share(row, rows));
            const vec2 inside = glm::clamp(at, 2 * kStep, 1 - 2 * kStep);
            const vec3 alongU = point(inside.x + kStep, inside.y) - point(inside.x - kStep, inside.y);
            const vec3 alongV = point(inside.x, inside.y + kStep) - point(inside.x, inside.y - kStep);
            const uint32_t index = vertex(point(at.x, at.y), glm::cross(alongU, alongV));
            if (row > 0 && column > 0) quad(index - columns - 2, index - columns - 1, index, index - 1);
        }
    }
}

void MeshBuilder::boxFaces(const vec3& min, const vec3& max, bool back) {
    for (int face = 0; face < (back ? 6 : 5); ++face) {
        const int axis = face / 2;
        const bool high = face % 2 == 0;
        const int u = (axis + (high ? 1 : 2)) % 3;
        const int v = 3 - axis - u;
        vec3 normal(0);
        normal[axis] = high ? 1 : -1;
        vec3 corner = min;
        corner[axis] = high ? max[axis] : min[axis];
        const uint32_t first = vertex(corner, normal);
        corner[u] = max[u];
        vertex(corner, normal);
        corner[v] = max[v];
        vertex(corner, normal);
        corner[u] = min[u];
        vertex(corner, normal);
        quad(first, first + 1, first + 2, first + 3);
    }
}

void MeshBuilder::box(const vec3& min, const vec3& max) {
    boxFaces(glm::min(min, max), glm::max(min, max), true);
}

void MeshBuilder::block(const vec3& foot, const vec3& size) {
    box(foot - size * vec3(0.5f, 0, 0.5f), foot + size * vec3(0.5f, 1, 0.5f));
}

void MeshBuilder::ledge(const vec2& min, const vec2& max, float depth) {
    boxFaces({glm::min(min, max), 0}, {glm::max(min, max), depth}, false);
}

void MeshBuilder::cushion(const vec3& min, const vec3& max, float bevel) {
    // Four rings of eight vertices: the underside, the foot and the head of the sides, and the top.
    constexpr vec2 kCorners[] = {{1, -1}, {1, 1}, {1, 1}, {-1, 1}, {-1, 1}, {-1, -1}, {-1, -1}, {1, -1}};
    const vec3 centre = (min + max) * 0.5f;
    const vec3 core = glm::abs(max - min) * 0.5f - bevel;
    const auto first = static_cast<uint32_t>(mesh_.vertices.size());
    for (uint32_t ring = 0; ring < 4; ++ring) {
        const float side = ring < 2 ? -1 : 1;
        for (int i = 0; i < 8; ++i) {
            const vec3 normal = ring % 3 == 0 ? kUp * side : fromPlan(heading(kTurn * share(i / 2, 4)));
            vertex(centre + core * fromPlan(kCorners[i], side) + bevel * normal, normal);
        }
    }
    for (uint32_t i = 0; i < 24; ++i) {
        const uint32_t next = (i & ~7u) + (i + 1) % 8;
        quad(first + i, first + next, first + next + 8, first + i + 8);
    }
    quad(first + 6, first + 4, first + 2, first);
    quad(first + 24, first + 26, first + 28, first + 30);
}

void MeshBuilder::prism(std::vector<vec3> base, const vec3& offset) {
    if (glm::dot(areaVector(base), offset) > 0) std::ranges::reverse(base);
    polygon(base);
    std::ranges::reverse(base);
    for (size_t i = 0; i < base.size(); ++i) {
        const vec3& next = base[(i + 1) % base.size()];
        polygon({base[i], next, next + offset, base[i] + offset});
    }
    for (vec3& corner : base) corner += offset;
    polygon(base);
}

void MeshBuilder::loft(const std::vector<vec2>& plan, const std::vector<vec2>& profile) {
    const size_t count = plan.size();
    std::vector<vec3> below;
    for (const vec2& level : profile) {
        std::vector<vec3> ring(count);
        for (size_t i = 0; i < count; ++i) {
            const vec2 before = rightOf(plan[i] - plan[(i + count - 1) % count]);
            const vec2 after = rightOf(plan[(i + 1) % count] - plan[i]);
            ring[i] = fromPlan(plan[i] + level.x * (before + after) / (1 + glm::dot(before, after)), level.y);
        }
        if (below.empty()) polygon({ring.rbegin(), ring.rend()});
        for (size_t i = 0; i < below.size(); ++i) {
            polygon({below[i], below[(i + 1) % count], ring[(i + 1) % count], ring[i]});
        }
        below = std::move(ring);
    }
    polygon(below);
}

void MeshBuilder::lathe(const vec3& foot, const std::vector<vec2>& profile, int sides) {
    constexpr float kCrease = 0.75f;  // The cosine of the bend above which a profile is shaded as an edge.
    const auto normalOf = [&](size_t segment) { return rightOf(profile[segment + 1] - profile[segment]); };
    const auto addRing = [&](const vec2& level, const vec2& normal) {
        const auto first = static_cast<uint32_t>(mesh_.vertices.size());
        for (int i = 0; i < sides; ++i) {
            const vec2 out = heading(kTurn * share(i, sides));
            vertex(foot + fromPlan(out * level.x, level.y), fromPlan(out * normal.x, normal.y));
        }
        return first;
    };
    uint32_t below = kNone;
    for (size_t segment = 0; segment + 1 < profile.size(); ++segment) {
        const vec2 normal = normalOf(segment);
        if (below == kNone) below = addRing(profile[segment], normal);
        const bool smooth = segment + 2 < profile.size() && glm::dot(normal, normalOf(segment + 1)) > kCrease;
        const uint32_t above = addRing(profile[segment + 1], smooth ? normal + normalOf(segment + 1) : normal);
        for (int i = 0; i < sides; ++i) quad(below + i, below + (i + 1) % sides, above + (i + 1) % sides, above + i);
        below = smooth ? above : kNone;
    }
}

void MeshBuilder::tube(const std::vector<vec3>& path, float radius, int sides) {
    vec3 across = areaVector(path);
    if (glm::length(across) < 1e-5f) {
        const vec3 direction = glm::normalize(path.back() - path.front());
        across = glm::cross(direction, std::abs(direction.y) < 0.9f ? kUp : vec3(1, 0, 0));
    }
    across = glm::normalize(across);
    for (size_t i = 0; i < path.size(); ++i) {
        const vec3 along = path[std::min(i + 1, path.size() - 1)] - path[i == 0 ? 0 : i - 1];
        const vec3 outwards = glm::normalize(glm::cross(along, across));
        const auto ring = static_cast<uint32_t>(mesh_.vertices.size());
        for (int side = 0; side < sides; ++side) {
            const vec2 around = heading(kTurn * share(side, sides));
            const vec3 normal = across * around.x + outwards * around.y;
            vertex(path[i] + radius * normal, normal);
        }
        for (int side = 0; side < sides && i > 0; ++side) {
            const int next = (side + 1) % sides;
            quad(ring - sides + side, ring - sides + next, ring + next, ring + side);
        }
    }
}

void MeshBuilder::ball(const vec3& centre, const vec3& radii, int rings) {
    const int sides = rings + rings / 2 + 1;
    for (int ring = 0; ring <= rings; ++ring) {
        const vec2 latitude = heading(kTurn * (share(ring, 2 * rings) - 0.25f));
        const auto first = static_cast<uint32_t>(mesh_.vertices.size());
        for (int i = 0; i < sides; ++i) {
            const vec3 direction = fromPlan(heading(kTurn * share(i, sides)) * latitude.x, latitude.y);
            vertex(centre + direction * radii, direction / radii);
        }
        for (int i = 0; i < sides && ring > 0; ++i) {
            quad(first - sides + i, first - sides + (i + 1) % sides, first + (i + 1) % sides, first + i);
        }
    }
}

void MeshBuilder::darkenFoot(float height, float least) {
    for (ModelVertex& v : mesh_.vertices) {
        v.colour *= vec4(vec3(glm::mix(least, 1.0f, glm::clamp(v.position.y / height, 0.0f, 1.0f))), 1);
    }
}

ModelMesh MeshBuilder::finish() {
    for (ModelVertex& v : mesh_.vertices) v.colour = glm::min(v.colour, vec4(1));
    return std::move(mesh_);
}

}  // namespace sightline::generate
