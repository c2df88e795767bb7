#include "spatial/tour/terrain.h"

#include <algorithm>
#include <cctype>

#include "spatial/raycast.h"

namespace sightline {
namespace {

/// A cell of the grid of base heights is wider than a house, so that it holds the foot of some wall.
constexpr double kBaseCellMetres = 30;
constexpr int kMostBaseCells = 128;
constexpr size_t kMostBaseSamples = 1'000'000;

/// Neighbours' feet may differ by up to a storey. The higher counts, so that nobody looks at a house from underneath.
constexpr double kFeetLeewayMetres = 2.5;

constexpr float kNoHeight = std::numeric_limits<float>::infinity();

bool namesDoor(std::string name) {
    for (char& letter : name) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    const auto has = [&](std::initializer_list<std::string_view> words) {
        return std::ranges::any_of(words, [&](std::string_view word) { return name.find(word) != std::string::npos; });
    };
    return has({"door", "tür", "tuer", "puerta"}) && !has({"indoor", "outdoor", "doorway", "wall"});
}

/// Each cell becomes the median of the known heights around it. That drops lone cellars and roofs, and fills gaps.
/// It takes the highest of those that are within `leeway` of the median, if there are such.
std::vector<float> medianFiltered(const std::vector<float>& grid, int side, float leeway = 0) {
    std::vector<float> result(grid.size(), kNoHeight);
    std::vector<float> around;
    for (int cell = 0; cell < side * side; ++cell) {
        around.clear();
        for (int y = std::max(cell / side - 1, 0); y <= std::min(cell / side + 1, side - 1); ++y) {
            for (int x = std::max(cell % side - 1, 0); x <= std::min(cell % side + 1, side - 1); ++x) {
                if (grid[y * side + x] != kNoHeight) around.push_back(grid[y * side + x]);
            }
        }
        std::ranges::sort(around);
        if (around.empty()) continue;
        result[cell] = *(std::ranges::upper_bound(around, around[(around.size() - 1) / 2] + leeway) - 1);
    }
    return result;
}

}  // namespace

Terrain::Terrain(const Hierarchy& hierarchy)
    : hierarchy_(hierarchy), up_(hierarchy.scene.vertical()), metre_(1 / hierarchy.scene.metresPerUnit) {
    findDoors();
    findBase();
    raiseBaseToSills();
}

std::optional<Terrain::SurfaceHit> Terrain::cast(const dvec3& from, const dvec3& direction, double reach,
                                                 Doors doors) const {
    const World& world = hierarchy_.world;
    RayQuery query{.ray = {from, direction}, .to = static_cast<float>(reach), .faces = Faces::Two, .context = this};
    if (doors == Doors::Open) {
        query.accept = [](const RayHit& hit, const void* context) {
            const auto& terrain = *static_cast<const Terrain*>(context);
            const World& owner = terrain.hierarchy_.world;
            const uint32_t object = owner.chunk(hit.chunk).objectOf(owner.instance(hit.instance), hit.triangle);
            return !terrain.isDoor(object);
        };
    }
    std::optional<RayHit> hit = castRay(hierarchy_, query);
    if (!hit) return std::nullopt;
    if (!hit->where.front && !world.surfaceOf(*hit).twoSided) {
        // Of two faces that lie back to back, the one that faces the ray counts.
        query.faces = Faces::Auto;
        query.to = hit->where.t + static_cast<float>(0.001 * metre_);
        if (const std::optional<RayHit> twin = castRay(hierarchy_, query)) hit = twin;
    }

    const auto [a, b, c] = world.chunk(hit->chunk).worldCorners(world.instance(hit->instance), hit->triangle);
    const dvec3 normal = normalizeOrZero(glm::cross(dvec3(b - a), dvec3(c - a)));
    const bool behind = !hit->where.front;
    return SurfaceHit{hit->where.t, behind ? -normal : normal, behind, behind && !world.surfaceOf(*hit).twoSided};
}

double Terrain::floorBelow(const dvec3& point) const {
    const std::optional<SurfaceHit> floor = cast(point, -up_, kNoHeight, Doors::Shut);
    return floor ? heightOf(point) - floor->distance : baseAt(point);
}

double Terrain::baseAt(const dvec3& point) const {
    const dvec2 place = glm::clamp(gridPlace(point) - 0.5, 0.0, baseCells_ - 1.0);
    const ivec2 low(place);
    const ivec2 high = glm::min(low + 1, baseCells_ - 1);
    const dvec2 share = place - dvec2(low);
    const auto along = [&](int row) {
        return glm::mix(double{base_[row * baseCells_ + low.x]}, double{base_[row * baseCells_ + high.x]}, share.x);
    };
    return glm::mix(along(low.y), along(high.y), share.y);
}

dvec3 Terrain::level(double radians) const {
    const dvec3 east(1, 0, 0);
    return east * std::cos(radians) + glm::cross(up_, east) * std::sin(radians);
}

void Terrain::findDoors() {
    for (const Object& object : hierarchy_.scene.objects) {
        doors_.push_back(namesDoor(object.className.starts_with("Ifc") ? object.className : object.name));
    }
    if (std::ranges::count(doors_, true) == 0) return;

    const Scene& scene = hierarchy_.scene;
    doorBoxes_.resize(doors_.size());
    for (const Instance& instance : scene.instances) {
        const Chunk& chunk = scene.chunkOf(instance);
        if (isDoor(instance.object)) doorBoxes_[instance.object].add(instance.box);
        for (uint32_t triangle = 0; triangle < chunk.owners.size(); ++triangle) {
            if (!isDoor(chunk.owners[triangle])) continue;
            for (const vec3& corner : chunk.worldCorners(instance, triangle))
                doorBoxes_[chunk.owners[triangle]].add(corner);
        }
    }
    // A hatch or a cupboard's door tells nothing of where people walk.
    std::erase_if(doorBoxes_,
                  [&](const Aabb& box) { return box.empty() || std::abs(heightOf(box.size())) < eyeHeight(); });
    std::ranges::stable_sort(doorBoxes_, {}, [&](const Aabb& box) { return heightOf(box.min); });
}

void Terrain::findBase() {
    const Scene& scene = hierarchy_.scene;
    const double cells = maxComponent(scene.core.size()) / (kBaseCellMetres * metre_);
    baseCells_ = static_cast<int>(std::clamp(cells, 1.0, double{kMostBaseCells}));
    base_.assign(size_t{1} * baseCells_ * baseCells_, kNoHeight);

    const auto sample = [&](const vec3& point) {
        if (!scene.core.contains(point)) return;
        const ivec2 cell(glm::clamp(gridPlace(point), 0.0, baseCells_ - 1.0));
        float& lowest = base_[cell.y * baseCells_ + cell.x];
        lowest = std::min(lowest, static_cast<float>(heightOf(point)));
    };
    const size_t stride = scene.storedVertices() / kMostBaseSamples + 1;
    for (const Instance& instance : scene.instances) {
        const Chunk& chunk = scene.chunkOf(instance);
        if (scene.meshes[scene.meshOf(instance)].placements > 1) {
            sample(atHeight(instance.box.centre(), heightOf(instance.box.min)));
            continue;
        }
        for (const Cluster& cluster : chunk.clusters) {
            for (size_t i = 0; i < cluster.vertexCount; i += stride)
                sample(instance.transform * vec4(chunk.positions[cluster.firstVertex + i], 1));
        }
    }

    // Open land takes its height from the nearest buildings, and far from all of them the lowest there is. Known
    // heights are filtered only once: more would wear a hill down to below its houses.
    constexpr int kSpreadingRounds = 3;
    base_ = medianFiltered(base_, baseCells_, static_cast<float>(kFeetLeewayMetres * metre_));
    for (int round = 0; round < kSpreadingRounds; ++round) {
        const std::vector<float> spread = medianFiltered(base_, baseCells_);
        for (size_t i = 0; i < base_.size(); ++i) base_[i] = base_[i] != kNoHeight ? base_[i] : spread[i];
    }
    const float lowest = std::ranges::min(base_);
    const float elsewhere = lowest != kNoHeight ? lowest : static_cast<float>(heightOf(scene.core.min));
    for (float& height : base_) height = height != kNoHeight ? height : elsewhere;

    // Rather too low, which shows as a higher wall, than too high, which shows as a shadow in the wrong place.
    std::vector<float> heights = base_;
    const auto quartile = heights.begin() + std::ssize(heights) / 4;
    std::ranges::nth_element(heights, quartile);
    groundHeight_ = *quartile;
}

/// The lowest points of a building are those of its foundations.
void Terrain::raiseBaseToSills() {
    if (doorBoxes_.empty()) return;
    const Aabb& door = doorBoxes_[doorBoxes_.size() / 10];
    const auto sill = static_cast<float>(heightOf(door.min));
    hasDoorsAtBase_ = std::abs(sill - baseAt(door.centre())) < kFeetLeewayMetres * metre_;
    // Where the model has no floor, the ground serves as one.
    const dvec3 belowDoor = atHeight(door.centre(), sill - 0.001 * metre_);
    if (hasDoorsAtBase_ && !cast(belowDoor, -up_, kNoHeight, Doors::Shut)) groundHeight_ = sill;
    for (float& height : base_) {
        if (sill > height && sill - height < kFeetLeewayMetres * metre_) height = sill;
    }
}

dvec2 Terrain::gridPlace(const dvec3& point) const {
    const Scene& scene = hierarchy_.scene;
    const dvec3 share = (point - dvec3(scene.core.min)) / glm::max(dvec3(scene.core.size()), 1e-30);
    return dvec2(share.x, scene.up == UpAxis::Y ? share.z : share.y) * static_cast<double>(baseCells_);
}

}  // namespace sightline
