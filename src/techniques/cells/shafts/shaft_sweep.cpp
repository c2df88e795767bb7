// Schaufler, Dorsey, Decoret and Sillion, "Conservative Volumetric Visibility with Occluder Fusion", 2000, in its form
// for towns, where voxels stand in columns.
//
// Rows of voxels are visited outwards from the view cell, along each axis. An opaque voxel that is not hidden yet is
// grown sideways into a blocker, through opaque voxels and also through hidden ones, which fuses houses that hide
// nothing on their own. All that lies wholly in the shaft behind the blocker is hidden. Voxels double with distance.
#include "techniques/cells/shafts/shaft_sweep.h"

#include <algorithm>
#include <bit>

namespace sightline {
namespace {

constexpr int kSide = ShaftSweep::kSide;
constexpr int16_t kOpen = -1;
constexpr float kMostSteps = 30000;

// These bound the time of a sweep. Leaving a shaft out only hides less.
constexpr size_t kMostOpenShafts = 64;
constexpr size_t kMostShafts = 4096;
constexpr int kRowsBetweenDrops = 8;

/// A box that spans more voxels is looked up in a coarser map.
constexpr float kMostSpan = 24;

/// Heights are compared by their two leading bits, so that a pitched roof does not make a blocker of every voxel.
int grade(int16_t height) {
    if (height < kViewCellSize.z) return 0;
    return height & (3 << (std::bit_width(static_cast<unsigned>(height)) - 2));
}

/// Blocks of a fixed length, of which the last may overlap, are what the compiler turns into SIMD.
void raise(std::array<int16_t, kSide>& heights, int first, int end, int16_t height) {
    constexpr int kBlock = 8;
    if (end - first < kBlock) {
        for (int i = first; i < end; ++i) heights[i] = std::max(heights[i], height);
        return;
    }
    for (int start = first; start < end; start += kBlock) {
        int16_t* block = &heights[std::min(start, end - kBlock)];
        for (int i = 0; i < kBlock; ++i) block[i] = std::max(block[i], height);
    }
}

int16_t steps(float height, int16_t most) {
    return static_cast<int16_t>(std::min(height, static_cast<float>(most)));
}

}  // namespace

ShaftSweep::ShaftSweep() : maps_(SolidGrid::kLevels) {
    shafts_.reserve(kMostShafts);
    for (std::vector<Shaft>& open : open_) open.reserve(kMostOpenShafts);
}

void ShaftSweep::run(const SolidGrid& grid, Faces faces, const ivec3& corner, const Aabb& scene) {
    corner_ = corner;
    scene_ = scene;
    const auto floor = static_cast<float>(corner.z);
    ceiling_ = static_cast<int16_t>(std::clamp(scene.max.z - floor + 2, float{kViewCellSize.z}, kMostSteps));
    cellar_ = static_cast<int16_t>(std::clamp(floor - scene.min.z + 2, 0.0f, kMostSteps));
    shafts_.clear();
    for (std::vector<Shaft>& open : open_) open.clear();

    const vec2 farthest = glm::max(vec2(scene.max) - vec2(corner), vec2(corner) - vec2(scene.min));
    for (int level = 0; level < SolidGrid::kLevels; ++level) {
        // An even origin puts the map's sides on those of the next map's voxels.
        maps_[level].origin = ((ivec2(corner) >> level) - kSide / 2) & ~1;
        levels_ = level + 1;
        loadOpaque(grid, faces, level);
        if (level > 0) inheritFiner(level);
        for (int direction = 0; direction < 4; ++direction) sweep(level, direction);
        if (static_cast<float>((kSide / 2 - 2) << level) >= std::max(farthest.x, farthest.y)) break;
    }
}

/// Only a column that reaches from the cell's floor to its top counts: the shaft behind it then widens up and down.
void ShaftSweep::loadOpaque(const SolidGrid& grid, Faces faces, int level) {
    Map& map = maps_[level];
    map.up.fill(kOpen);
    map.down.fill(kOpen);
    const std::vector<Column>& columns = grid.pyramids[static_cast<size_t>(faces)][level];
    const ivec2 size = grid.frame.sizeAt(level);
    const ivec2 first = glm::max(map.origin, 0);
    const ivec2 end = glm::min(map.origin + kSide, size);
    for (int y = first.y; y < end.y; ++y) {
        for (int x = first.x; x < end.x; ++x) {
            const Column column = columns[y * size.x + x];
            if (column.bottom > corner_.z || column.top < corner_.z + kViewCellSize.z) continue;
            const int index = (y - map.origin.y) * kSide + x - map.origin.x;
            map.up[index] = static_cast<int16_t>(std::min<int>(column.top - corner_.z, ceiling_));
            map.down[index] = static_cast<int16_t>(std::min<int>(corner_.z - column.bottom, cellar_));
        }
    }
}

void ShaftSweep::inheritFiner(int level) {
    const Map& fine = maps_[level - 1];
    Map& map = maps_[level];
    const ivec2 offset = fine.origin / 2 - map.origin;
    for (int y = 0; y < kSide / 2; ++y) {
        for (int x = 0; x < kSide / 2; ++x) {
            const int from = 2 * (y * kSide + x);
            const int to = (y + offset.y) * kSide + x + offset.x;
            map.up[to] = std::min({fine.up[from], fine.up[from + 1], fine.up[from + kSide], fine.up[from + kSide + 1]});
            map.down[to] =
                std::min({fine.down[from], fine.down[from + 1], fine.down[from + kSide], fine.down[from + kSide + 1]});
        }
    }
}

/// Visits the rows of a map that lie beyond the view cell, or beyond the finer map.
void ShaftSweep::sweep(int level, int direction) {
    Map& map = maps_[level];
    const int axis = direction / 2;
    const int step = direction % 2 == 0 ? 1 : -1;
    const ivec2 stride = axis == 0 ? ivec2(1, kSide) : ivec2(kSide, 1);
    const int innerLow = level == 0 ? corner_[axis] : maps_[level - 1].origin[axis] / 2;
    const int innerSize = level == 0 ? kViewCellSize[axis] : kSide / 2;
    const int size = 1 << level;
    const float reach = step > 0 ? scene_.max[axis] - static_cast<float>(corner_[axis])
                                 : static_cast<float>(corner_[axis]) - scene_.min[axis];

    Row row{.direction = direction,
            .voxel = static_cast<float>(size),
            .left = static_cast<float>(map.origin[1 - axis] * size - corner_[1 - axis])};
    for (int line = (step > 0 ? innerLow + innerSize : innerLow - 1) - map.origin[axis]; line >= 0 && line < kSide;
         line += step) {
        const int low = (map.origin[axis] + line) * size - corner_[axis];
        row.distance = static_cast<float>(step > 0 ? low - kViewCellSize[axis] : -low - size);
        if (row.distance > reach) break;
        for (int i = 0; i < kSide; ++i) {
            row.up[i] = map.up[line * stride.x + i * stride.y];
            row.down[i] = map.down[line * stride.x + i * stride.y];
        }
        if (line % kRowsBetweenDrops == 0) dropCoveredShafts(row);
        shade(row);
        if (row.up != row.shaded) growBlockers(row);
        for (int i = 0; i < kSide; ++i) {
            map.up[line * stride.x + i * stride.y] = row.up[i];
            map.down[line * stride.x + i * stride.y] = row.down[i];
        }
    }
}

/// Marks the voxels of the row that lie wholly in a shaft.
void ShaftSweep::shade(Row& row) {
    row.shaded.fill(kOpen);
    const float perVoxel = 1 / row.voxel;
    for (const Shaft& shaft : open_[row.direction]) {
        const Shaft::Section near = shaft.at(row.distance);
        const Shaft::Section far = shaft.at(row.distance + row.voxel);
        const float left = std::clamp((std::max(near.left, far.left) - row.left) * perVoxel, 0.0f, float{kSide});
        const float right = std::clamp((std::min(near.right, far.right) - row.left) * perVoxel, 0.0f, float{kSide});
        const int first = kSide - static_cast<int>(kSide - left);
        const int end = static_cast<int>(right);
        raise(row.shaded, first, end, steps(near.up, ceiling_));
        raise(row.down, first, end, steps(near.down, cellar_));
    }
    for (int i = 0; i < kSide; ++i) row.up[i] = std::max(row.up[i], row.shaded[i]);
}

/// Grows each voxel that stands out of the shafts so far to both sides, as far as the row is blocked to its height.
void ShaftSweep::growBlockers(const Row& row) {
    std::array<int, 32> grownTo{};  // For each grade, the end of the last blocker.
    for (int seed = 0; seed < kSide; ++seed) {
        if (row.up[seed] == row.shaded[seed]) continue;
        const int height = grade(row.up[seed]);
        if (height <= grade(row.shaded[seed])) continue;
        int& last =
            grownTo[2 * std::bit_width(static_cast<unsigned>(height)) - std::popcount(static_cast<unsigned>(height))];
        if (seed < last) continue;
        int first = seed;
        int end = seed + 1;
        while (first > 0 && row.up[first - 1] >= height) --first;
        while (end < kSide && row.up[end] >= height) ++end;
        last = end;
        addShaft(row, first, end);
    }
}

/// Each side of the shaft is the plane through an edge of the blocker that has the whole view cell on its inner side.
void ShaftSweep::addShaft(const Row& row, int first, int end) {
    std::vector<Shaft>& open = open_[row.direction];
    if (open.size() == kMostOpenShafts || shafts_.size() == kMostShafts) return;
    const auto least = [&](const Heights& heights) {
        return static_cast<float>(*std::min_element(heights.begin() + first, heights.begin() + end));
    };
    const Shaft::Section blocker{row.left + static_cast<float>(first) * row.voxel,
                                 row.left + static_cast<float>(end) * row.voxel, least(row.up), least(row.down)};

    // An edge beyond the cell hides least from the cell's far side, and one within its span from its near side.
    const float fromFar = row.distance + kViewCellSize.x;
    const float fromNear = std::max(row.distance, 1e-3f);
    const auto outwards = [&](float overhang) { return overhang / (overhang >= 0 ? fromFar : fromNear); };
    const Shaft::Section slope{-outwards(-blocker.left), outwards(blocker.right - kViewCellSize.x),
                               outwards(blocker.up - kViewCellSize.z), outwards(blocker.down)};
    const Shaft shaft{row.direction, row.distance, blocker, slope};
    const Shaft::Section soon = shaft.at(row.distance + 3 * row.voxel);
    if (soon.right - soon.left < row.voxel) return;
    open.push_back(shaft);
    shafts_.push_back(shaft);
}

/// Forgets the shafts that have come to a point, and those that another all but covers from here on.
void ShaftSweep::dropCoveredShafts(const Row& row) {
    std::vector<Shaft>& open = open_[row.direction];
    std::array<Shaft::Section, kMostOpenShafts> ahead;
    for (size_t i = 0; i < open.size(); ++i) {
        ahead[i] = open[i].at(row.distance + kRowsBetweenDrops * row.voxel);
        ahead[i].up = std::min(ahead[i].up, static_cast<float>(ceiling_));
        ahead[i].down = std::min(ahead[i].down, static_cast<float>(cellar_));
    }
    for (size_t i = open.size(); i-- > 0;) {
        const Shaft::Section& own = ahead[i];
        bool needless = own.right - own.left < row.voxel;
        for (size_t other = 0; other < open.size() && !needless; ++other) {
            const Shaft::Section& cover = ahead[other];
            needless = other != i && cover.left <= own.left + row.voxel / 2 &&
                       cover.right >= own.right - row.voxel / 2 && cover.up >= 0.9f * own.up &&
                       cover.down >= 0.5f * own.down;
        }
        if (!needless) continue;
        ahead[i] = ahead[open.size() - 1];
        open[i] = open.back();
        open.pop_back();
    }
}

bool ShaftSweep::hides(const Aabb& box) const {
    const float up = box.max.z - static_cast<float>(corner_.z);
    const float down = static_cast<float>(corner_.z) - box.min.z;
    if (!(up < kMostSteps && down < kMostSteps)) return false;
    const int neededUp = static_cast<int>(std::max(up, 0.0f)) + 1;
    const int neededDown = down > 0 ? static_cast<int>(down) + 1 : 0;

    vec2 min(box.min);
    vec2 max(box.max);
    for (size_t level = 0; level < levels_; ++level, min *= 0.5f, max *= 0.5f) {
        const Map& map = maps_[level];
        const vec2 low = min - vec2(map.origin);
        const vec2 high = max - vec2(map.origin);
        if (!(low.x >= 0 && low.y >= 0 && high.x < kSide && high.y < kSide)) continue;
        if (std::min(high.x - low.x, high.y - low.y) > kMostSpan && level + 1 < levels_) continue;
        for (int y = static_cast<int>(low.y); y <= static_cast<int>(high.y); ++y) {
            for (int x = static_cast<int>(low.x); x <= static_cast<int>(high.x); ++x) {
                if (map.up[y * kSide + x] < neededUp || map.down[y * kSide + x] < neededDown) return false;
            }
        }
        return true;
    }
    return false;
}

}  // namespace sightline
