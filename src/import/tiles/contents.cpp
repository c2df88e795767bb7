#include <fmt/format.h>

#include <set>

#include "base/words.h"
#include "import/gltf/gltf.h"
#include "import/join.h"
#include "import/tiles/bytes.h"
#include "import/tiles/feature_table.h"
#include "import/tiles/tiles.h"

namespace sightline::tiles {
namespace {

constexpr int kDeepestComposite = 8;

struct MetDraco : std::exception {};

dmat4 translation(const dvec3& offset) {
    dmat4 transform(1);
    transform[3] = dvec4(offset, 1);
    return transform;
}

/// The parts of a b3dm, i3dm or pnts tile. Its batch table holds only attributes, and is passed over.
struct TileParts {
    FeatureTable table;
    std::string_view body;
};

TileParts splitTile(std::string_view bytes, uint64_t headerBytes) {
    const auto word = [&](uint64_t index) -> uint64_t { return valueAt<uint32_t>(bytes, 4 * index); };
    const std::string_view json = partOf(bytes, headerBytes, word(3));
    const std::string_view binary = partOf(bytes, headerBytes + word(3), word(4));
    const uint64_t body = headerBytes + word(3) + word(4) + word(5) + word(6);
    return {{json, binary}, partOf(bytes, body, bytes.size() - body)};
}

/// Two drafts of the format had shorter headers. What follows those is text, and so reads as a huge length.
TileParts splitBatched(std::string_view bytes) {
    constexpr uint64_t kText = 0x2200'0000;
    const auto word = [&](uint64_t index) -> uint64_t { return valueAt<uint32_t>(bytes, 4 * index); };
    if (word(5) < kText && word(6) < kText) return splitTile(bytes, 28);
    const uint64_t body = word(5) >= kText ? 20 + word(4) : 24 + word(3) + word(4);
    return {{"", ""}, partOf(bytes, body, bytes.size() - body)};
}

class ContentReader {
public:
    ContentReader(Draft& draft, Draco draco, Reading& reading) : draft_(draft), draco_(draco), reading_(reading) {}

    void add(std::string_view bytes, const Content& content, int depth) {
        const std::string_view magic = bytes.substr(0, 4);
        if (magic != "b3dm" && magic != "i3dm" && magic != "pnts" && magic != "cmpt") {
            return place(addGltf(bytes, content.file, content.gltfUp), content.transform);
        }
        bytes = partOf(bytes, 0, valueAt<uint32_t>(bytes, 8));
        if (magic == "b3dm") {
            const TileParts parts = splitBatched(bytes);
            place(addGltf(parts.body, content.file, content.gltfUp),
                  content.transform * translation(parts.table.centre()));
        }
        if (magic == "i3dm") addInstanced(bytes, content);
        if (magic == "pnts") addPoints(bytes, content);
        if (magic == "cmpt") addComposite(bytes, content, depth);
    }

private:
    /// Adds the meshes and materials, and returns the instances, with Z up.
    std::vector<ModelInstance> addGltf(std::string_view bytes, const std::string& file, UpAxis up) {
        if (gltf::isBinaryVersion1(bytes)) throw BadModel("holds glTF 1; upgrade it with 3d-tiles-tools");
        gltf::Document document(std::string(bytes), file, reading_);
        if (document.usesDraco() && draco_ == Draco::GiveUp) throw MetDraco();
        Draft read = gltf::read(document, reading_);

        // The centre of CESIUM_RTC, which the glTF reader has added, already has Z up.
        const dvec3 centre = document.root().extension("CESIUM_RTC")["center"].vector(dvec3(0));
        const dmat4 turn = up == UpAxis::Y ? dmat4(dmat3(dvec3(1, 0, 0), dvec3(0, 0, 1), dvec3(0, -1, 0))) : dmat4(1);
        return join(std::move(read), translation(centre) * turn * translation(-centre), file);
    }

    std::vector<ModelInstance> join(Draft part, const dmat4& transform, const std::string& file) {
        std::vector<ModelInstance> instances = std::exchange(part.model.instances, {});
        for (ModelInstance& instance : instances) {
            instance = {fileNameOf(file), instance.mesh + static_cast<uint32_t>(draft_.model.meshes.size()),
                        transform * instance.transform};
        }
        joinDraft(draft_,
                  {.model = {.materials = std::move(part.model.materials), .meshes = std::move(part.model.meshes)},
                   .textures = std::move(part.textures)});
        // Thousands of tiles would each say the same.
        for (const std::string& warning : part.model.warnings) {
            if (said_.insert(warning.substr(file.size())).second) draft_.model.warnings.push_back(warning);
        }
        return instances;
    }

    void place(const std::vector<ModelInstance>& instances, const dmat4& transform) {
        for (const ModelInstance& instance : instances) {
            draft_.model.instances.push_back({instance.name, instance.mesh, transform * instance.transform});
        }
    }

    void addInstanced(std::string_view bytes, const Content& content) {
        const TileParts parts = splitTile(bytes, 32);
        const bool embedded = valueAt<uint32_t>(bytes, 28) == 1;
        const std::vector<dmat4> places = parts.table.instances(reading_.tally);
        const std::vector<ModelInstance> model =
            embedded ? addGltf(parts.body, content.file, content.gltfUp)
                     : externalModel(trimmed(parts.body.substr(0, parts.body.find('\0'))), content);
        if (model.size() > 1) reading_.tally.addInstances(places.size() * (model.size() - 1));
        for (const dmat4& transform : places) place(model, content.transform * transform);
    }

    const std::vector<ModelInstance>& externalModel(std::string_view uri, const Content& content) {
        const std::string file = reading_.sources.find(uri, content.file);
        if (file.empty()) throw BadModel("its model " + excerpt(uri) + " is not found");
        if (!models_.contains(file)) models_.emplace(file, addGltf(reading_.sources.read(file), file, content.gltfUp));
        return models_[file];
    }

    void addPoints(std::string_view bytes, const Content& content) {
        Draft cloud;
        const dvec3 offset = splitTile(bytes, 28).table.points(cloud.model.meshes.emplace_back(), reading_.tally);
        cloud.model.materials.push_back({.colour = vec4(1)});
        cloud.model.instances.emplace_back();
        place(join(std::move(cloud), translation(offset), content.file), content.transform);
    }

    void addComposite(std::string_view bytes, const Content& content, int depth) {
        constexpr uint64_t kHeaderBytes = 16;
        if (depth == kDeepestComposite) throw BadModel("has composite tiles too deep within each other");
        uint64_t at = kHeaderBytes;
        for (uint32_t left = valueAt<uint32_t>(bytes, 12); left > 0; --left) {
            const std::string_view inner =
                partOf(bytes, at, std::max<uint64_t>(valueAt<uint32_t>(bytes, at + 8), kHeaderBytes));
            add(inner, content, depth + 1);
            at += inner.size();
        }
    }

    Draft& draft_;
    Draco draco_;
    Reading& reading_;
    std::map<std::string, std::vector<ModelInstance>> models_;
    std::set<std::string> said_;
};

}  // namespace

std::optional<Draft> read(const Listing& listing, Draco draco, Reading& reading) {
    Draft draft{.up = UpAxis::Z, .metresPerUnit = 1};
    ContentReader reader(draft, draco, reading);
    std::vector<std::string> damaged;
    double done = 0;
    for (const Content& content : listing.contents) {
        try {
            reader.add(reading.sources.read(content.file), content, 0);
        } catch (const MetDraco&) {
            return std::nullopt;
        } catch (const PastLimit&) {
            throw;
        } catch (const BadModel& error) {
            if (content.file == listing.file) throw;
            damaged.push_back(fmt::format("{}: {}", fileNameOf(content.file), error.what()));
        } catch (const FileError& error) {
            damaged.emplace_back(error.what());
        }
        reading.progress.advance(++done / static_cast<double>(listing.contents.size()));
    }
    for (const std::string& warning : listing.warnings) draft.warn(listing.file, warning);
    if (!damaged.empty()) {
        draft.warn(listing.file, fmt::format("left out {} that cannot be read, such as {}",
                                             counted(damaged.size(), "tile"), damaged[0]));
    }
    return draft;
}

}  // namespace sightline::tiles
