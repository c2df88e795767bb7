// The bake files. Whatever their parser accepts must be safe to look things up in.

#include "fuzzing.h"
#include "scene/build.h"
#include "support/buildings.h"
#include "techniques/cells/bake_file.h"
#include "techniques/cells/map/build.h"

using namespace sightline;
using fuzz::require;

namespace {

Scene village() {
    Model model = test::rowOfRooms(2, true);
    model.portals.clear();  // So that there is a leak to store.
    test::addBox(model, {0, 0, 8}, {4, 4, 12});
    return buildScene(std::move(model));
}

/// A scene and its sound tables.
struct Sample {
    Progress progress;
    Scene scene = village();
    CellMap map = buildCellMap(scene, 1, progress);
    std::array<std::string, 3> payloads = {encodeBake(map), encodeBake(findVisibleSets(scene, map, progress)),
                                           encodeBake(buildSolidGrid(scene, progress))};
};

void lookUp(const CellMap& map) {
    if (map.empty()) return;
    map.forEachCellNear(map.corners, 1, [&](uint32_t cell) {
        for (const Portal& portal : map.cells[cell].portals.of(map.portals)) {
            require(map.cells[portal.to].solid <= 1 && std::isfinite(perimeter(portal.corners.of(map.corners))));
        }
    });
    for (const Run& run : map.clusterParts) {
        for (const ClusterPart& part : run.of(map.parts)) require(part.cell < map.cells.size());
    }
}

void lookUp(const VisibleSets& sets, const CellMap& map) {
    std::vector<uint8_t> items(map.itemCount());
    for (const VisibleSet& set : sets.sets) {
        for (const uint32_t cell : set.cells.of(sets.cells)) require(cell < map.cells.size());
        for (const Run& run : set.items.of(sets.items)) std::fill_n(items.begin() + run.first, run.count, 1);
    }
}

/// What is accepted is written back byte for byte.
void decode(const Sample& sample, size_t table, std::string_view payload) {
    if (table == 0) {
        const std::optional<CellMap> map = decodeCellMap(payload, sample.scene);
        if (map) lookUp(*map);
        require(!map || encodeBake(*map) == payload);
    } else if (table == 1) {
        const std::optional<VisibleSets> sets = decodeVisibleSets(payload, sample.map);
        if (sets) lookUp(*sets, sample.map);
        require(!sets || encodeBake(*sets) == payload);
    } else {
        const std::optional<SolidGrid> grid = decodeSolidGrid(payload, sample.scene);
        require(!grid || encodeBake(*grid) == payload);
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    static const Sample sample;
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    if (size < 3) return 0;
    const size_t table = data[0] % sample.payloads.size();
    decode(sample, table, bytes.substr(1));

    // The next two bytes say where in a sound payload, and in a sound file, the others are written.
    const auto overwritten = [&](std::string sound) {
        return sound.replace((data[1] * size_t{256} + data[2]) % sound.size(), size - 3, bytes.substr(3));
    };
    decode(sample, table, overwritten(sample.payloads[table]));
    const std::string file = sealBake(1, sample.payloads[table]);
    require(unsealBake(1, overwritten(file)).has_value() == (overwritten(file) == file));
    return 0;
}
