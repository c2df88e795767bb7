#include "generate/city/ground.h"

namespace sightline::generate {
namespace {

constexpr float kPaintHeight = 0.02f;
constexpr float kBedLevel = -2.5f;
constexpr float kOverlap = 0.004f;  // Slabs meet in T-junctions, where GL would let the sky sparkle through.

const vec3 kAsphalt = rgb(0x7c7a7e);
const vec3 kCobbles = rgb(0xa0968a);
const vec3 kFlags = rgb(0xc8bca8);
const vec3 kLawn = rgb(0x76a048);

class GroundBuilder {
public:
    GroundBuilder(uint32_t material, Random& random) : material_(material), random_(random) {}

    ModelMesh build(const Cell& cell) {
        const Outline land = inset(cell.outline, &CrossSection::bank);
        const Outline kerb = inset(cell.outline, &CrossSection::kerb);
        addCanal(cell.outline, land);
        addRoads(land, kerb);
        for (const Side& side : kerb) addMarkings(side);
        if (!kerb.empty()) addBlock(kerb, cell.use);
        const glm::mat2 toTexture = glm::inverse(districtLattice());
        for (ModelVertex& v : mesh_.vertices()) v.uv = toTexture * vec2(v.position.x, -v.position.z);
        return mesh_.finish();
    }

private:
    void fill(const std::vector<vec2>& corners, float height, const vec3& colour) {
        std::vector<vec3> points(corners.size());
        for (size_t i = 0; i < corners.size(); ++i) {
            const vec2 before = Side{corners[(i + corners.size() - 1) % corners.size()], corners[i]}.inwards();
            const vec2 after = Side{corners[i], corners[(i + 1) % corners.size()]}.inwards();
            const vec2 mitre = (before + after) / std::max(1 + glm::dot(before, after), 0.1f);
            points[i] = fromPlan(corners[i] - kOverlap * mitre, height);
        }
        mesh_.paint(colour, material_).polygon(points);
    }

    void stripe(const Side& side, const vec2& along, const vec2& inside, float height, const vec3& colour) {
        fill({side.at(along.x, inside.x), side.at(along.y, inside.x), side.at(along.y, inside.y),
              side.at(along.x, inside.y)},
             height, colour);
    }

    void skirt(const Side& side, float low, float high, const vec3& colour) {
        mesh_.paint(colour).polygon(
            {fromPlan(side.from, low), fromPlan(side.to, low), fromPlan(side.to, high), fromPlan(side.from, high)});
    }

    /// Takes from `rest` what lies outside the line `inside` metres in from the side, and returns that.
    static Outline peel(Outline& rest, const Side& side, float inside = 0) {
        const Side cut{side.at(0, inside), side.at(side.length(), inside), side.way};
        Outline strip = leftOf(rest, {cut.to, cut.from, cut.way});
        rest = leftOf(rest, cut);
        return strip;
    }

    /// Paves a strip along a side in slabs of slightly different colours.
    void pave(Outline strip, const Side& side, float slab, float height, const vec3& colour) {
        for (float along = 0; !strip.empty(); along += slab) {
            const Outline piece = peel(strip, {side.at(along, 50), side.at(along)});
            const size_t first = mesh_.vertices().size();
            fill(cornersOf(piece), height, colour * random_.between(0.88f, 1.1f));
            for (size_t i = first; i < mesh_.vertices().size(); ++i) {  // Darker towards one joint, which shows it.
                ModelVertex& v = mesh_.vertices()[i];
                const float reached = glm::dot(vec2(v.position.x, -v.position.z) - side.from, side.direction());
                if (reached > along - slab / 2) v.colour *= vec4(vec3(0.86f), 1);
            }
        }
    }

    void addCanal(const Outline& cell, const Outline& land) {
        for (const Side& side : cell) {
            if (side.way != Way::Canal) continue;
            Outline rest = cell;
            const size_t first = mesh_.vertices().size();
            fill(cornersOf(peel(rest, side, crossSection(Way::Canal).bank)), kWaterLevel, rgb(0x6aa6bc));
            for (size_t i = first; i < mesh_.vertices().size(); ++i) {  // Towards the bank it mirrors the quay.
                ModelVertex& v = mesh_.vertices()[i];
                const float out = glm::dot(vec2(v.position.x, -v.position.z) - side.from, side.inwards());
                if (out > 1) v.colour = vec4(rgb(0x38666a), 1);
            }
        }
        for (const Side& side : land) {
            skirt(side, kBedLevel, 0, side.way == Way::Canal ? rgb(0x9c8c78) : kAsphalt * 0.5f);
            if (side.way != Way::Canal) continue;
            mesh_.paint(kFlags).prism({fromPlan(side.at(0, -0.1f), -0.1f), fromPlan(side.at(0, 0.5f), -0.1f),
                                       fromPlan(side.at(0, 0.5f), 0.2f), fromPlan(side.at(0, -0.1f), 0.2f)},
                                      fromPlan(side.to - side.from));
        }
    }

    void addRoads(Outline rest, const Outline& kerb) {
        for (const Side& side : kerb) {
            for (int row = 3; row >= 0 && side.way == Way::Canal; --row) {
                pave(peel(rest, side, -2 * static_cast<float>(row)), side, row % 2 == 0 ? 2.6f : 3.1f, 0, kCobbles);
            }
        }
        for (const Side& side : kerb) {
            if (side.way == Way::Boulevard) {  // Setts along the tram lines.
                pave(peel(rest, side, 3.4f - crossSection(side.way).kerb), side, 1.6f, 0, kCobbles * 0.9f);
            }
            if (side.way != Way::Canal) fill(cornersOf(peel(rest, side)), 0, kAsphalt);
        }
        if (kerb.empty()) fill(cornersOf(rest), 0, kAsphalt);
    }

    void addMarkings(const Side& side) {
        const float road = crossSection(side.way).kerb;
        const float length = side.length();
        if (side.way == Way::Canal || length < 24) return;
        const vec3 white = rgb(0xeeeae0);
        for (int bar = 0; bar < static_cast<int>(road); ++bar) {
            const float out = static_cast<float>(bar) + 0.25f;
            for (const float along : {2.0f, length - 5}) {
                stripe(side, {along, along + 3}, {-out - 0.5f, -out}, kPaintHeight, white);
            }
        }
        if (side.way == Way::Lane) return;
        stripe(side, {7, length - 7}, {-2.3f, -2.2f}, kPaintHeight, white);
        if (side.way != Way::Boulevard) return;
        for (const float rail : {1.3f, 2.8f}) {
            stripe(side, {5.5f, length - 5.5f}, {rail - road, rail - road + 0.09f}, kPaintHeight, kAsphalt * 0.35f);
        }
    }

    void addBlock(const Outline& kerb, Use use) {
        Outline rest = kerb;
        for (const Side& side : kerb) {
            skirt(side, 0, kKerbHeight, kFlags * 0.7f);
            fill(cornersOf(peel(rest, side, 0.3f)), kKerbHeight, kFlags * 1.2f);
        }
        for (const Side& side : kerb) {
            const CrossSection section = crossSection(side.way);
            const float width = section.frontage - section.kerb;
            const int rows = side.way == Way::Boulevard ? 3 : 1;
            for (int row = 1; row <= rows; ++row) {
                pave(peel(rest, side, width * share(row, rows)), side, 2.5f, kKerbHeight,
                     kFlags * (row == 2 ? 0.85f : 1));
            }
        }
        if (rest.empty()) return;
        if (use == Use::Houses) {
            fill(cornersOf(rest), kKerbHeight, kLawn * 0.85f);
        } else if (use == Use::Park) {
            addLawns(rest);
        } else {
            addPaving(rest);
        }
    }

    /// A lawn to each side, with gravel walks between them that meet in the middle.
    void addLawns(const Outline& park) {
        const vec2 centre = centreOf(park);
        for (const Side& side : park) {
            Outline lawn{side, {side.to, centre}, {centre, side.from}};
            for (const Side& walk : {lawn[1], lawn[2]})
                fill(cornersOf(peel(lawn, walk, 1.8f)), kKerbHeight, rgb(0xdcc9a0));
            fill(cornersOf(lawn), kKerbHeight, kLawn * random_.between(0.9f, 1.15f));
        }
    }

    /// Rings of slabs that follow the square's sides, every fourth in a red stone.
    void addPaving(const Outline& square) {
        constexpr float kSlab = 2.2f;
        Outline rest = square;
        for (int ring = 1; !rest.empty(); ++ring) {
            for (const Side& side : square) {
                pave(peel(rest, side, kSlab * static_cast<float>(ring)), side, kSlab, kKerbHeight,
                     ring % 4 == 1 ? rgb(0xb88c78) : kFlags * 1.08f);
            }
        }
    }

    MeshBuilder mesh_{"ground"};
    uint32_t material_;
    Random& random_;
};

}  // namespace

ModelMesh makeGround(const Cell& cell, uint32_t material, Random& random) {
    return GroundBuilder(material, random).build(cell);
}

}  // namespace sightline::generate
