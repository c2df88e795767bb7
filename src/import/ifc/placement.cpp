#include "import/ifc/placement.h"

#include <algorithm>

#include "import/text.h"

namespace sightline::ifc {
namespace {

double metresIn(const Entity& unit, const StepFile& step, int depth) {
    if (unit.type != "IFCSIUNIT") {
        const Entity measure = step[unit[3]];
        return depth > 4 ? 1 : measure[0].number(1) * metresIn(step[measure[1]], step, depth + 1);
    }
    const std::string_view prefix = unit[2].raw();
    return prefix == ".MILLI."   ? 1e-3
           : prefix == ".CENTI." ? 1e-2
           : prefix == ".DECI."  ? 0.1
           : prefix == ".KILO."  ? 1e3
                                 : 1;
}

Entity projectOf(const StepFile& step) {
    const auto project = std::ranges::find(step.entities(), "IFCPROJECT", &Entity::type);
    return project != step.entities().end() ? *project : Entity();
}

}  // namespace

dvec3 vectorIn(const Value& list, dvec3 fallback) {
    const std::vector<Value> numbers = list.items();
    if (!numbers.empty()) fallback = dvec3(0);
    for (int i = 0; i < 3 && i < std::ssize(numbers); ++i) fallback[i] = numbers[i].number();
    return fallback;
}

double metresPerUnitOf(const StepFile& step) {
    for (const Value& reference : step[projectOf(step)[8]][0].items()) {
        if (const Entity unit = step[reference]; unit[1].raw() == ".LENGTHUNIT.") {
            const double metres = metresIn(unit, step, 0);
            if (metres > 0 && std::isfinite(metres)) return metres;
        }
    }
    return 1;
}

dmat4 transformOf(const Entity& placement, const StepFile& step, double metresPerUnit) {
    if (placement.type != "IFCAXIS2PLACEMENT3D") return dmat4(1);
    const dvec3 z = normalizeOrZero(vectorIn(step[placement[1]][0], {0, 0, 1}));
    const dvec3 y = normalizeOrZero(glm::cross(z, vectorIn(step[placement[2]][0], {1, 0, 0})));
    dmat4 transform(y != dvec3(0) ? dmat3(glm::cross(y, z), y, z) : dmat3(1));
    transform[3] = dvec4(vectorIn(step[placement[0]][0], dvec3(0)) * metresPerUnit, 1);
    return transform;
}

dmat4 worldTransformOf(const StepFile& step) {
    Entity placement;
    for (const Value& reference : projectOf(step)[7].items()) {
        const Entity context = step[reference];
        if (placement.id == 0 || equalsIgnoringCase(context[1].text(), "model")) placement = step[context[4]];
    }
    return transformOf(placement, step, metresPerUnitOf(step));
}

}  // namespace sightline::ifc
