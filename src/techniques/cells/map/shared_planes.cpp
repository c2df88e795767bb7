// The normal of one wall is too rough to carry its plane across a building. The sum over all the walls that are
// parallel to it is not. So faces are first sorted into directions, and then along each direction into planes.
#include "techniques/cells/map/shared_planes.h"

#include <algorithm>
#include <unordered_map>

namespace sightline {
namespace {

/// In radians. A face that does not fit the mean direction of those within one angle tries again with the next.
constexpr std::array kAngles = {3e-4, 1e-5, 1e-9};

struct Direction {
    dvec3 first{0};  ///< The normal of its largest face.
    dvec3 sum{0};
    std::vector<FlatFace> faces;
};

/// Normals are filed in a grid much coarser than the angles, under every box that they are near.
class DirectionGrid {
public:
    explicit DirectionGrid(double angle) : angle_(angle) {}

    void add(FlatFace face) {
        const dvec3 normal = glm::normalize(face.areaVector);
        Direction& direction = directions[find(normal)];
        direction.sum += glm::dot(normal, direction.first) > 0 ? face.areaVector : -face.areaVector;
        direction.faces.push_back(std::move(face));
    }

    std::vector<Direction> directions;

private:
    static uint32_t boxOf(const dvec3& normal) {
        const glm::uvec3 box(normal * 250.0 + 256.5);
        return box.x << 20 | box.y << 10 | box.z;
    }

    size_t find(const dvec3& normal) {
        for (const dvec3& side : {normal, -normal}) {
            const auto found = boxes_.find(boxOf(side));
            if (found == boxes_.end()) continue;
            for (const size_t index : found->second) {
                if (glm::distance(directions[index].first, side) <= angle_) return index;
            }
        }
        for (int corner = 0; corner < 8; ++corner) {
            const dvec3 step = dvec3(Aabb{vec3(-1), vec3(1)}.corner(corner)) * angle_;
            std::vector<size_t>& box = boxes_[boxOf(normal + step)];
            if (box.empty() || box.back() != directions.size()) box.push_back(directions.size());
        }
        directions.push_back({normal});
        return directions.size() - 1;
    }

    double angle_;
    std::unordered_map<uint32_t, std::vector<size_t>> boxes_;
};

DistanceRange rangeAlong(const FlatFace& face, const dvec3& normal) {
    DistanceRange all;
    for (const Polygon& piece : face.pieces) {
        const DistanceRange range = distanceRange(piece, {normal, 0});
        all = {std::min(all.min, range.min), std::max(all.max, range.max)};
    }
    return all;
}

/// Adds the planes and sheets of one direction, and passes on the faces that do not fit it.
void addDirection(Direction& direction, double tolerance, SheetSet& set, std::vector<FlatFace>& misfits) {
    const dvec3 normal = glm::normalize(direction.sum);
    std::vector<std::pair<DistanceRange, FlatFace*>> fitting;
    for (FlatFace& face : direction.faces) {
        const DistanceRange range = rangeAlong(face, normal);
        if (range.max - range.min <= 2 * tolerance) {
            fitting.emplace_back(range, &face);
        } else {
            misfits.push_back(std::move(face));
        }
    }
    std::ranges::stable_sort(fitting, {}, [](const auto& entry) { return entry.first.min; });

    DistanceRange flush{-std::numeric_limits<double>::infinity()};
    for (const auto& [range, face] : fitting) {
        if (range.max - flush.min > 2 * tolerance) {
            flush = range;
            set.planes.push_back({normal});
        }
        flush.max = std::max(flush.max, range.max);
        set.planes.back().offset = (flush.min + flush.max) / 2;
        const uint8_t cover = glm::dot(face->areaVector, normal) > 0 ? face->cover : reversed(face->cover);
        for (Polygon& piece : face->pieces) {
            const double size = area(piece);
            set.sheets.push_back({std::move(piece), size, static_cast<uint32_t>(set.planes.size() - 1), cover,
                                  face->structural, face->instance});
        }
    }
}

}  // namespace

uint8_t reversed(uint8_t cover) {
    const int sides = ((cover & kFacesFront) != 0 ? kFacesBack : 0) | ((cover & kFacesBack) != 0 ? kFacesFront : 0);
    return static_cast<uint8_t>((cover & ~(kFacesFront | kFacesBack)) | sides);
}

SheetSet shareOutPlanes(std::vector<FlatFace> faces, double tolerance) {
    std::erase_if(faces, [](const FlatFace& face) { return normalizeOrZero(face.areaVector) == dvec3(0); });
    SheetSet set;
    for (const double angle : kAngles) {
        std::ranges::stable_sort(faces, {}, [](const FlatFace& f) { return -glm::dot(f.areaVector, f.areaVector); });
        DirectionGrid grid(angle);
        for (FlatFace& face : faces) grid.add(std::move(face));
        faces.clear();
        for (Direction& direction : grid.directions) addDirection(direction, tolerance, set, faces);
    }
    return set;
}

}  // namespace sightline
