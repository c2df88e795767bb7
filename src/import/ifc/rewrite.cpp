#include "import/ifc/rewrite.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "import/centres.h"
#include "import/file_limits.h"
#include "import/ifc/placement.h"

namespace sightline::ifc {
namespace {

constexpr size_t kGlobalIdLength = 22;

/// Appends the points after `from` of the circular arc through the three.
void appendArc(const dvec3& from, const dvec3& through, const dvec3& to, std::vector<dvec3>& points) {
    constexpr double kStep = kPi / 12;
    const dvec3 a = through - from;
    const dvec3 b = to - from;
    const dvec3 normal = glm::cross(a, b);
    if (glm::length(normal) > 1e-9 * glm::dot(b, b) && isUsable(normal)) {
        const dvec3 centre =
            from + glm::cross(glm::dot(a, a) * b - glm::dot(b, b) * a, normal) / (2 * glm::dot(normal, normal));
        const dvec3 x = from - centre;
        const dvec3 y = glm::cross(glm::normalize(normal), x);
        double angle = std::atan2(glm::dot(to - centre, y), glm::dot(to - centre, x));
        if (angle < 0) angle += 2 * kPi;
        const double steps = std::max(2.0, std::ceil(angle / kStep));
        for (int i = 1; i < steps; ++i)
            points.push_back(centre + x * std::cos(angle * i / steps) + y * std::sin(angle * i / steps));
    }
    points.push_back(to);
}

class Rewriter {
public:
    explicit Rewriter(const StepFile& step) : step_(step), lastId_(step.largestId()) {
        out = fmt::format(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
            "FILE_SCHEMA(('{}'));\nENDSEC;\nDATA;\n",
            step.schema().starts_with("IFC2X") && step.schema() != "IFC2X4" ? "IFC2X3" : step.schema());
        for (const Entity& entity : step.entities()) room_ += kGrowth * entity.arguments.size();
    }

    void write(EntityId id, std::string_view type, std::string_view arguments) {
        fmt::format_to(std::back_inserter(out), "#{}={}", id, type);
        bool inString = false;
        for (size_t i = 0; i < arguments.size(); ++i) {
            char c = arguments[i];
            if (inString && arguments.substr(i, 2) == "''") {
                c = '_';
                ++i;
            }
            if (c == '\'') inString = !inString;
            const bool awkward = c < ' ' || c > '~' || std::string_view("\\();#=/*,").find(c) != std::string_view::npos;
            out += inString && awkward ? '_' : c;
        }
        out += ";\n";
        if (out.size() > room_) throw BadModel("its curves repeat the same points too many times");
    }

    EntityId add(std::string_view type, std::string_view arguments) {
        write(++lastId_, type, arguments);
        return lastId_;
    }

    void writeWith(const Entity& entity, size_t index, std::string_view value) {
        const std::string_view old = entity[index].raw();
        std::string arguments(entity.arguments);
        if (!old.empty()) arguments.replace(old.data() - entity.arguments.data(), old.size(), value);
        write(entity.id, entity.type, arguments);
    }

    void writeAsPolyline(const Entity& curve) {
        const Entity list = step_[curve[0]];
        std::vector<dvec3> given;
        for (const Value& point : list[0].items()) given.push_back(vectorIn(point, dvec3(0)));
        std::vector<dvec3> points;
        for (const Value& segment : curve[1].items()) {
            std::vector<dvec3> corners;
            for (const Value& index : Entity{0, {}, segment.raw()}[0].items()) {
                const double place = index.number() - 1;
                if (place >= 0 && place < static_cast<double>(given.size()))
                    corners.push_back(given[static_cast<size_t>(place)]);
            }
            if (segment.raw().starts_with("IFCARCINDEX") && corners.size() == 3) {
                points.push_back(corners[0]);
                appendArc(corners[0], corners[1], corners[2], points);
            } else {
                points.insert(points.end(), corners.begin(), corners.end());
            }
        }
        if (points.empty()) points = given;
        points.erase(std::unique(points.begin(), points.end()), points.end());

        std::string references;
        for (const dvec3& point : points) {
            const std::string z = list.type.ends_with("3D") ? fmt::format(",{:.15E}", point.z) : "";
            const EntityId id = add("IFCCARTESIANPOINT", fmt::format("(({:.15E},{:.15E}{}))", point.x, point.y, z));
            references += fmt::format("{}#{}", references.empty() ? "" : ",", id);
        }
        write(curve.id, "IFCPOLYLINE", "((" + references + "))");
    }

    std::string out;

private:
    /// An arc of three indices becomes up to 24 points.
    static constexpr size_t kGrowth = 200;

    const StepFile& step_;
    EntityId lastId_;
    size_t room_ = 1 << 16;
};

}  // namespace

std::string rewrite(const StepFile& step, const Catalogue& catalogue, Curves curves) {
    Rewriter rewriter(step);
    const EntityId point = rewriter.add("IFCCARTESIANPOINT", "((0.,0.,0.))");
    const std::string origin = fmt::format("#{}", rewriter.add("IFCAXIS2PLACEMENT3D", fmt::format("(#{},$,$)", point)));
    for (const Entity& entity : step.entities()) {
        if (catalogue.products().contains(entity.id)) {
            rewriter.writeWith(entity, 0, fmt::format("'{:0{}}'", entity.id, kGlobalIdLength));
        } else if (entity.type == "IFCGEOMETRICREPRESENTATIONCONTEXT") {
            rewriter.writeWith(entity, 4, origin);
        } else if (entity.type == "IFCINDEXEDPOLYCURVE" && curves == Curves::Polylines) {
            rewriter.writeAsPolyline(entity);
        } else {
            rewriter.write(entity.id, entity.type, entity.arguments);
        }
    }
    return std::move(rewriter.out) + "ENDSEC;\nEND-ISO-10303-21;\n";
}

EntityId productNamed(std::string_view name) {
    if (name.size() < kGlobalIdLength) return 0;
    EntityId id = 0;
    const char* const end = name.data() + name.size();
    return std::from_chars(end - kGlobalIdLength, end, id).ptr == end ? id : 0;
}

}  // namespace sightline::ifc
