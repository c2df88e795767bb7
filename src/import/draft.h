// What the reader of a format hands over. All that is the same for every format happens afterwards, and once:
// mending bad geometry, finding and decoding textures, joining files, guessing the up axis and the unit.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/progress.h"
#include "import/centres.h"
#include "import/earth.h"
#include "import/file_limits.h"
#include "import/import.h"
#include "import/sources.h"
#include "scene/model.h"

namespace sightline {

/// An image file, not yet found or decoded.
struct DraftPicture {
    std::string reference;  ///< As the model has it; for an embedded image, its name.
    std::string fromFile;
    std::string bytes;  ///< Of an embedded image.

    bool empty() const { return reference.empty() && bytes.empty(); }
};

struct Texture {
    enum class Use : uint8_t {
        Colour,
        Map,      ///< One that cannot be read is left out, and gets no placeholder.
        Normals,  ///< The same. If it is grey it holds heights, and normals are made from those.
    };

    DraftPicture colour;
    DraftPicture opacity;       ///< Either may be empty.
    bool setsAlphaMode = true;  ///< For formats with no alpha mode: clear pixels make the material masked or blended.
    Use use = Use::Colour;

    static Texture forMap(DraftPicture picture, MapKind kind) {
        return {std::move(picture), {}, false, kind == kNormalMap ? Use::Normals : Use::Map};
    }
};

struct Draft {
    Model model;  ///< Without images: the materials and their maps name `textures` in their place.
    std::vector<Texture> textures;
    std::optional<UpAxis> up;  ///< If the file states it.
    std::optional<double> metresPerUnit;
    bool floatPlacement = false;  ///< The instances' translations, too, came from floats.

    void warn(const std::string& file, const std::string& text) { model.warnings.push_back(file + ": " + text); }
};

/// What the readers of one scene's files share.
struct Reading {
    Progress& progress;
    Tally tally;
    Reader reader = Reader::Auto;
    Sources sources;
    Centres centres;
    LocalFrame localFrame;
};

/// Adds a file's nodes to a model, and makes rooms and portals of those named NAME-room and OTHER-portal.
class Placer {
public:
    explicit Placer(Model& model) : model_(model) {}

    /// The room of a node and all below it, given that of its parent.
    uint32_t roomOf(std::string_view nodeName, uint32_t parentRoom);

    /// Adds an instance, or a portal. Only a flat mesh in a room can be one: a church's "west-portal" is drawn.
    void place(ModelInstance instance);

private:
    Model& model_;
    std::unordered_map<std::string, uint32_t> rooms_;
};

/// The metres in the unit that a comment such as "File units = inches" names.
std::optional<double> unitInComment(std::string_view comment);

/// Linear from sRGB, for formats that hold the colour a user picked on the screen.
vec4 linearColour(const vec4& srgb);

}  // namespace sightline
