#include "import/polygons/obj_materials.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "import/polygons/mtl.h"
#include "import/text.h"

namespace sightline {
namespace {

/// Splits at blanks that follow ".mtl" or a closing quote, since the names themselves may hold blanks.
std::vector<std::string> splitLibraries(const std::string& list) {
    std::vector<std::string> names(1);
    for (const char c : list) {
        std::string& name = names.back();
        const bool whole = name.starts_with('"')
                               ? name.size() > 1 && name.ends_with('"')
                               : name.size() > 4 && lowerAscii(name.substr(name.size() - 4)) == ".mtl";
        const bool blank = c == ' ' || c == '\t';
        if (blank && whole) {
            names.emplace_back();
        } else if (!blank || !name.empty()) {
            name += c;
        }
    }
    return names;
}

/// What exporters write for faces that have no material.
bool meansNoMaterial(const std::string& name) {
    const std::string lower = lowerAscii(name);
    return lower.empty() || lower == "none" || lower == "(null)" || lower == "default";
}

class Libraries {
public:
    Libraries(const std::string& file, Draft& draft, Sources& sources)
        : file_(file), draft_(draft), sources_(sources) {}

    void read(const std::string& statement) {
        if (statement.empty() || readOne(statement)) return;
        for (const std::string& name : splitLibraries(statement)) {
            if (readOne(name)) continue;
            // A model and its library are often renamed together, which leaves the old name inside.
            const std::string namesake = stemOf(file_) + ".mtl";
            const std::string instead = readOne(namesake) ? "; using " + excerpt(namesake) : "";
            draft_.warn(file_, "material library " + excerpt(name) + ": not found" + instead);
            complete_ = false;
        }
    }

    const MtlMaterial* find(const std::string& name) const {
        if (const auto exact = byName_.find(name); exact != byName_.end()) return &materials_[exact->second];
        const auto folded = byFoldedName_.find(foldName(name));
        return folded != byFoldedName_.end() ? &materials_[folded->second] : nullptr;
    }

    /// Whether a name that is not found is news: otherwise the missing library has had its warning.
    bool complete() const { return complete_ && !paths_.empty(); }

private:
    bool readOne(const std::string& name) {
        const std::string path = sources_.find(name, file_);
        if (path.empty() || !paths_.insert(path).second) return !path.empty();
        for (MtlMaterial& material : readMtl(sources_.read(path), path)) {
            byName_[material.material.name] = materials_.size();
            byFoldedName_[foldName(material.material.name)] = materials_.size();
            materials_.push_back(std::move(material));
        }
        return true;
    }

    const std::string& file_;
    Draft& draft_;
    Sources& sources_;
    bool complete_ = true;
    std::set<std::string> paths_;
    std::vector<MtlMaterial> materials_;
    std::unordered_map<std::string, size_t> byName_;
    std::unordered_map<std::string, size_t> byFoldedName_;
};

}  // namespace

uint32_t ObjMaterials::indexOf(std::string_view name) {
    const auto [entry, isNew] = indices_.try_emplace(std::string(name), static_cast<uint32_t>(names_.size()));
    if (isNew) names_.emplace_back(name);
    return entry->second;
}

void ObjMaterials::apply(PolygonSoup& soup, const std::string& file, Draft& draft, Reading& reading) const {
    Libraries libraries(file, draft, reading.sources);
    for (const std::string& statement : libraries_) {
        reading.progress.check();
        libraries.read(statement);
    }

    std::vector<const MtlMaterial*> definitions;
    std::vector<std::string> undefined;
    for (const std::string& name : names_) {
        const MtlMaterial* definition = definitions.emplace_back(libraries.find(name));
        Material& material =
            draft.model.materials.emplace_back(definition != nullptr ? definition->material : Material{name});
        if (definition == nullptr) {
            if (!soup.colours.empty()) material.colour = vec4(1);
            if (!meansNoMaterial(name)) undefined.push_back(name);
            continue;
        }
        if (!definition->doubt.empty()) draft.warn(file, definition->doubt);
        if (!definition->texture.colour.empty() || !definition->texture.opacity.empty()) {
            material.image = static_cast<uint32_t>(draft.textures.size());
            draft.textures.push_back(definition->texture);
        }
        for (size_t kind = 0; kind < kMapKinds; ++kind) {
            if (definition->maps[kind].empty()) continue;
            material.maps[kind].image = static_cast<uint32_t>(draft.textures.size());
            draft.textures.push_back(Texture::forMap(definition->maps[kind], static_cast<MapKind>(kind)));
        }
    }
    if (!undefined.empty() && libraries.complete()) {
        const std::string more = undefined.size() > 1 ? fmt::format(" and {} more", undefined.size() - 1) : "";
        draft.warn(file, fmt::format("material {}{}: not in the library, so shown grey", excerpt(undefined[0]), more));
    }

    for (SoupObject& object : soup.objects) {
        for (FaceList& list : object.lists) {
            if (const MtlMaterial* definition = definitions[list.material]) {
                list.uvScale = definition->uvScale;
                list.uvOffset = definition->uvOffset;
            }
        }
    }
}

}  // namespace sightline
