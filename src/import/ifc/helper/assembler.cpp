#include "import/ifc/helper/assembler.h"

#include <fmt/format.h>

#include <algorithm>

#include "import/ifc/helper/solids.h"
#include "import/ifc/placement.h"
#include "import/ifc/rewrite.h"
#include "import/polygons/soup.h"

namespace sightline::ifc {
namespace {

/// Each cut of a wall is one level.
constexpr int kDeepestItem = 1000;

struct ColouredFaces {
    Faces faces;
    vec4 colour;
};

class Assembler {
public:
    explicit Assembler(const StepFile& step)
        : step_(step),
          catalogue_(step),
          solids_(rewrite(step, catalogue_, Curves::Polylines)),
          metres_(metresPerUnitOf(step)) {
        for (const Entity& entity : step.entities()) {
            if (entity.type == "IFCRELVOIDSELEMENT") openings_.emplace(entity[4].id(), entity[5].id());
        }
    }

    Shapes run(Reading& reading, const ChildJob::Report& report) {
        double done = 0;
        for (const auto& [id, product] : catalogue_.products()) {
            report(++done / static_cast<double>(catalogue_.products().size()));
            // It would stand at the origin.
            if (const Entity placement = step_[step_[id][5]];
                placement.id != 0 && placement.type != "IFCLOCALPLACEMENT")
                continue;
            addProduct(id, product);
        }
        addSoup(std::move(soup_), shapes_.draft, reading);
        return std::move(shapes_);
    }

private:
    /// Objects share a shape if they map the same representation in the same colours.
    using ShapeKey = std::pair<EntityId, std::array<float, 4>>;
    struct Shape {
        size_t object = 0;
        bool flawed = false;
    };

    static std::array<float, 4> keyOf(const vec4& colour) { return {colour.r, colour.g, colour.b, colour.a}; }

    void addProduct(EntityId id, const Product& product) {
        ModelInstance instance{.name = fmt::format("{:022}", id), .transform = solids_.placementOf(id)};
        const std::vector<Value> items = step_[product.bodies[0]][3].items();
        const bool cut = openings_.contains(id) || openings_.contains(product.whole);
        const Entity only = product.bodies.size() == 1 && items.size() == 1 && !cut ? step_[items[0]] : Entity();

        std::vector<ColouredFaces> parts;
        Shape shape;
        if (only.type == "IFCMAPPEDITEM") {
            instance.transform *= solids_.mappingOf(only.id);
            const EntityId source = step_[only[0]][1].id();
            const vec4 colour = catalogue_.colourOf(only.id).value_or(product.colour);
            const auto [known, isNew] = shared_.try_emplace({source, keyOf(colour)});
            if (isNew) {
                collect(source, colour, 0, parts);
                known->second = addShape(parts);
            }
            shape = known->second;
        } else {
            for (const EntityId body : product.bodies) collect(body, product.colour, 0, parts);
            cutOpenings(id, instance.transform, parts);
            cutOpenings(product.whole, instance.transform, parts);
            shape = addShape(parts);
        }
        soup_.objects[shape.object].copies->push_back(std::move(instance));
        if (shape.flawed) shapes_.flawed.push_back(id);
    }

    void cutOpenings(EntityId product, const dmat4& placement, std::vector<ColouredFaces>& parts) {
        for (auto [it, end] = openings_.equal_range(product); it != end; ++it) {
            std::vector<ColouredFaces> cutters;
            for (const EntityId body : bodiesOf(step_[it->second], step_)) {
                // Such a one only tells of an opening that the product's shape already has.
                if (step_[body][1].text() != "Reference") collect(body, {}, 0, cutters);
            }
            for (ColouredFaces& cutter : cutters) {
                cutter.faces.transform(glm::inverse(placement) * solids_.placementOf(it->second));
                for (ColouredFaces& part : parts) solids_.combine(part.faces, Boolean::Difference, cutter.faces);
            }
        }
    }

    /// A style may be on the solid that a boolean operation starts from.
    std::optional<vec4> styleOf(Entity item) const {
        for (int depth = 0;
             depth < kDeepestItem && !catalogue_.colourOf(item.id) && item.type.starts_with("IFCBOOLEAN"); ++depth) {
            item = step_[item[1]];
        }
        return catalogue_.colourOf(item.id);
    }

    void collect(EntityId representation, const vec4& colour, int depth, std::vector<ColouredFaces>& parts) {
        if (depth > kDeepestItem) throw BadModel("has a mapped item that holds itself");
        for (const Value& reference : step_[representation][3].items()) {
            const Entity item = step_[reference];
            const vec4 own = styleOf(item).value_or(colour);
            if (item.type == "IFCMAPPEDITEM") {
                const size_t first = parts.size();
                collect(step_[item[0]][1].id(), own, depth + 1, parts);
                const dmat4 mapping = solids_.mappingOf(item.id);
                for (size_t i = first; i < parts.size(); ++i) parts[i].faces.transform(mapping);
            } else {
                for (Faces& faces : shellsOf(item, depth)) parts.push_back({std::move(faces), own});
            }
        }
    }

    std::vector<Faces> shellsOf(const Entity& item, int depth) {
        if (depth > kDeepestItem) throw BadModel("has a solid that is made of itself");
        if (item.type == "IFCCSGSOLID") return shellsOf(step_[item[0]], depth + 1);
        if (item.type.starts_with("IFCBOOLEAN")) return resultOf(item, depth);
        if (item.type == "IFCPOLYGONALBOUNDEDHALFSPACE") {
            if (Faces prism = boundedHalfSpace(item, step_, metres_); !prism.sizes.empty()) return {std::move(prism)};
        }
        // IFC++ draws a curved face as its flat outline.
        if (item.type.starts_with("IFCADVANCEDBREP")) flawed_ = true;
        if (item.type != "IFCPOLYGONALFACESET" && !item.type.starts_with("IFCTRIANGULATED"))
            return solids_.shellsOf(item.id);
        try {
            return {tessellatedFaces(item, step_, metres_)};
        } catch (const BadModel&) {
            flawed_ = true;
            return {};
        }
    }

    /// IFC++ has this too, but where an operation fails it keeps the first solid and says nothing.
    std::vector<Faces> resultOf(const Entity& operation, int depth) {
        std::vector<Faces> shells = shellsOf(step_[operation[1]], depth + 1);
        const std::string_view kind = operation[0].raw();
        for (Faces& other : shellsOf(step_[operation[2]], depth + 1)) {
            if (kind == ".UNION.") {
                shells.push_back(std::move(other));
                continue;
            }
            for (Faces& shell : shells)
                solids_.combine(shell, kind == ".INTERSECTION." ? Boolean::Intersection : Boolean::Difference, other);
        }
        return shells;
    }

    Shape addShape(const std::vector<ColouredFaces>& parts) {
        SoupObject object;
        object.copies.emplace();
        std::map<uint32_t, FaceList> lists;
        for (const auto& [faces, colour] : parts) {
            std::vector<Material>& materials = shapes_.draft.model.materials;
            const auto [material, isNew] =
                materials_.try_emplace(keyOf(colour), static_cast<uint32_t>(materials.size()));
            if (isNew) materials.push_back(materialOf(colour));
            FaceList& list = lists[material->second];
            list.material = material->second;
            const auto first = static_cast<uint32_t>(soup_.positions.size());
            soup_.positions.insert(soup_.positions.end(), faces.points.begin(), faces.points.end());
            auto corner = faces.corners.begin();
            for (const uint32_t size : faces.sizes) {
                std::vector<Corner> ring;
                for (uint32_t i = 0; i < size; ++i) ring.push_back({first + *corner++});
                if (size >= 3) list.add(ring);
            }
        }
        for (auto& [material, list] : lists) object.lists.push_back(std::move(list));
        soup_.objects.push_back(std::move(object));
        const bool ofLibrary = solids_.takeFault();
        return {soup_.objects.size() - 1, std::exchange(flawed_, false) || ofLibrary};
    }

    const StepFile& step_;
    Catalogue catalogue_;
    Solids solids_;
    double metres_;
    std::multimap<EntityId, EntityId> openings_;
    std::map<ShapeKey, Shape> shared_;
    std::map<std::array<float, 4>, uint32_t> materials_;
    PolygonSoup soup_;
    Shapes shapes_;
    bool flawed_ = false;
};

}  // namespace

Shapes assemble(const StepFile& step, Reading& reading, const ChildJob::Report& report) {
    return Assembler(step).run(reading, report);
}

}  // namespace sightline::ifc
