#include "import/city/gml_appearances.h"

namespace sightline::city {
namespace {

std::string_view textOf(const Element& element, std::string_view child) {
    return trimmed(childNamed(element, child).child_value());
}

/// From a position with a 1 after it, to texture coordinates with their divisor.
glm::dmat4x3 textureMatrixOf(const Element& source) {
    glm::dmat4x3 matrix(0);
    if (nameOf(source) == "TexCoordGen") {
        const std::vector<double> rows = numbersIn(childNamed(source, "worldToTexture"));
        for (size_t i = 0; i < 12 && i < rows.size(); ++i)
            matrix[static_cast<int>(i % 4)][static_cast<int>(i / 4)] = rows[i];
        return matrix;
    }
    std::vector<double> turn = numbersIn(childNamed(source, "orientation"));
    std::vector<double> corner =
        numbersIn(childNamed(childNamed(childNamed(source, "referencePoint"), "Point"), "pos"));
    turn.resize(4);
    corner.resize(2);
    matrix[0] = {turn[0], turn[2], 0};
    matrix[1] = {turn[1], turn[3], 0};
    matrix[3] = dvec3(0, 0, 1) - matrix[0] * corner[0] - matrix[1] * corner[1];
    return matrix;
}

}  // namespace

void GmlAppearances::add(const Element& element) {
    const std::string_view kind = nameOf(element);
    if (kind != "X3DMaterial" && kind != "ParameterizedTexture" && kind != "GeoreferencedTexture") return;
    if (const std::string_view front = textOf(element, "isFront"); front == "false" || front == "0") return;
    if (kind == "ParameterizedTexture") return addParameterized(element);
    if (kind == "GeoreferencedTexture" && !childNamed(element, "orientation")) {
        leftOutWorldFiles_ = true;
        return;
    }
    for (const Element& target : element.children()) {
        if (nameOf(target) != "target") continue;
        const std::string_view id = idIn(target.child_value());
        if (kind == "X3DMaterial") {
            materials_.try_emplace(id, element);
        } else {
            bySurface_.try_emplace(id, Mapping{element, element});
        }
    }
}

/// Version 2 names targets and rings in attributes. Version 3 has elements for them, a ring for each list in turn.
void GmlAppearances::addParameterized(const Element& texture) {
    for (const Element& property : texture.children()) {
        const Element association = childNamed(property, "TextureAssociation");
        const Element holder = association ? childNamed(association, "textureParameterization") : property;
        if (const Element matrix = childNamed(holder, "TexCoordGen")) {
            const std::string_view target = association ? textOf(association, "target") : attributeOf(property, "uri");
            bySurface_.try_emplace(idIn(target), Mapping{texture, matrix});
        }
        std::vector<Element> lists;
        std::vector<std::string_view> rings;
        for (const Element& child : childNamed(holder, "TexCoordList").children()) {
            if (nameOf(child) == "ring") rings.emplace_back(child.child_value());
            if (nameOf(child) != "textureCoordinates") continue;
            lists.push_back(child);
            if (!attributeOf(child, "ring").empty()) rings.push_back(attributeOf(child, "ring"));
        }
        for (size_t i = 0; i < std::min(lists.size(), rings.size()); ++i) {
            byRing_.try_emplace(idIn(rings[i]), Mapping{texture, lists[i]});
        }
    }
}

void GmlAppearances::inherit(std::string_view id, Inherited& inherited) const {
    if (id.empty()) return;
    if (const auto material = materials_.find(id); material != materials_.end()) inherited.material = material->second;
    if (const auto mapping = bySurface_.find(id); mapping != bySurface_.end()) {
        inherited.texture = mapping->second.texture;
        inherited.matrix = mapping->second.how;
    }
}

void GmlAppearances::map(std::string_view ringId, Ring& ring, Inherited& inherited, Builder& builder) const {
    if (const auto mapping = byRing_.find(ringId); !ringId.empty() && mapping != byRing_.end()) {
        const std::vector<double> uvs = numbersIn(mapping->second.how);
        if (uvs.size() < 2 * ring.size()) return;
        inherited.texture = mapping->second.texture;
        for (size_t i = 0; i < ring.size(); ++i) ring[i].uv = builder.addUv({uvs[2 * i], uvs[2 * i + 1]});
    } else if (inherited.matrix) {
        const glm::dmat4x3 matrix = textureMatrixOf(inherited.matrix);
        for (Corner& corner : ring) {
            const dvec3 uv = matrix * dvec4(builder.position(corner.position), 1);
            corner.uv = builder.addUv(dvec2(uv) / uv.z);
        }
    }
}

Appearance GmlAppearances::appearanceOf(const Inherited& inherited) {
    Appearance appearance{
        {}, std::string(textOf(inherited.texture, "imageURI")), wrapNamed(textOf(inherited.texture, "wrapMode"))};
    if (inherited.material) {
        std::vector<double> colour = numbersIn(childNamed(inherited.material, "diffuseColor"));
        std::vector<double> transparency = numbersIn(childNamed(inherited.material, "transparency"));
        colour.resize(3, 0.8);
        transparency.resize(1);
        appearance.colour = vec4(colour[0], colour[1], colour[2], 1 - transparency[0]);
    }
    return appearance;
}

}  // namespace sightline::city
