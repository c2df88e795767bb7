#include "import/polygons/obj.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>

#include "base/large_arrays.h"
#include "import/line_reader.h"
#include "import/polygons/obj_materials.h"
#include "import/polygons/soup.h"
#include "import/text.h"

namespace sightline {
namespace {

/// Statements that change nothing we draw, or only prepare a curve or a surface.
constexpr std::array<std::string_view, 24> kHarmless = {
    "s",      "vp",         "mg",        "lod",   "bevel", "c_interp", "d_interp", "usemap",
    "maplib", "shadow_obj", "trace_obj", "ctech", "stech", "cstype",   "deg",      "bmat",
    "step",   "parm",       "trim",      "hole",  "scrv",  "sp",       "end",      "con"};

/// Marks a vertex without a colour until the scale of the others is known.
constexpr float kNoColour = -1;

/// The indices into one of the file's lists. A face may come before its vertices, so they are checked at the end.
struct IndexCheck {
    const char* what;
    int64_t highest = 0;
    uint64_t line = 0;
};

class ObjParser {
public:
    ObjParser(std::string_view text, const std::string& file, Draft& draft, Reading& reading)
        : lines_(text, file, true), file_(file), draft_(draft), reading_(reading), objectName_(stemOf(file)) {}

    PolygonSoup parse() {
        for (uint64_t count = 1; lines_.nextLine(); ++count) {
            if (count % kReportEvery == 0) reading_.progress.advance(kParsingShare * lines_.fractionRead());
            readStatement(lines_.word());
        }
        checkIndices();
        finishColours();
        if (soup_.objects.empty() && !soup_.positions.empty()) soup_.addPointCloud(objectName_, materials_.indexOf(""));
        materials_.apply(soup_, file_, draft_, reading_);
        if (unknownCount_ > 0) {
            draft_.warn(file_, fmt::format("passed over {} line{} that cannot be drawn, first {}", unknownCount_,
                                           unknownCount_ == 1 ? "" : "s", firstUnknown_));
        }
        return std::move(soup_);
    }

private:
    void readStatement(std::string_view keyword) {
        const auto is = [keyword](std::string_view name) {
            return keyword == name || equalsIgnoringCase(keyword, name);
        };
        if (is("v")) {
            readPosition();
        } else if (is("f") || is("fo")) {
            readFace(Topology::Triangles);
        } else if (is("vn")) {
            makeRoom(soup_.normals, 1);
            soup_.normals.emplace_back(readTriple());
        } else if (is("vt")) {
            const double u = lines_.number();
            makeRoom(soup_.uvs, 1);
            soup_.uvs.emplace_back(u, lines_.atLineEnd() ? 0 : lines_.number());
        } else if (is("l") || is("p")) {
            readFace(is("l") ? Topology::Lines : Topology::Points);
        } else if (is("usemtl")) {
            material_ = materials_.indexOf(lines_.name());
            list_ = nullptr;
        } else if (is("o") || is("g")) {
            beginObject(is("o"));
        } else if (is("mtllib")) {
            materials_.addLibrary(lines_.name());
        } else if (keyword.empty()) {
            if (soup_.positions.empty() && !draft_.metresPerUnit) draft_.metresPerUnit = unitInComment(lines_.rest());
        } else if (std::none_of(kHarmless.begin(), kHarmless.end(), is) && unknownCount_++ == 0) {
            firstUnknown_ = fmt::format("{} on line {}", excerpt(keyword), lines_.lineNumber());
        }
    }

    dvec3 readTriple() {
        dvec3 triple(0);
        for (int i = 0; i < 3; ++i) triple[i] = lines_.number();
        return triple;
    }

    /// "x y z", then a weight, which only curves use, or a colour, or both.
    void readPosition() {
        checkLimit(soup_.positions.size() + 1, kMaxVertices, "vertices");
        makeRoom(soup_.positions, 1);
        soup_.positions.push_back(readTriple());
        std::array<float, 4> more{};
        size_t count = 0;
        while (count < more.size() && !lines_.atLineEnd()) more[count++] = static_cast<float>(lines_.number());
        if (count < 3) return;
        soup_.colours.resize(soup_.positions.size(), vec4(kNoColour));
        soup_.colours.back() = {more[0], more[1], more[2], 1};
    }

    /// Colours run to 1, or in some files to 255.
    void finishColours() {
        if (soup_.colours.empty()) return;
        soup_.colours.resize(soup_.positions.size(), vec4(kNoColour));
        const bool bytes = std::any_of(soup_.colours.begin(), soup_.colours.end(),
                                       [](const vec4& colour) { return maxComponent(vec3(colour)) >= 2; });
        for (vec4& colour : soup_.colours) {
            colour = colour.a == kNoColour ? vec4(1) : linearColour({vec3(colour) / (bytes ? 255.0f : 1.0f), 1});
        }
    }

    void beginObject(bool isObject) {
        if (isObject) {
            objectName_ = lines_.name();
            groups_.clear();
        }
        groupName_ = isObject ? "" : lines_.name();
        object_ = kNone;
        list_ = nullptr;
    }

    /// Objects and lists are made when their first face comes, so none is empty. A group may be returned to.
    FaceList& currentList(Topology topology) {
        if (list_ != nullptr && list_->topology == topology) return *list_;
        if (object_ == kNone) {
            const auto [group, isNew] = groups_.try_emplace(groupName_, static_cast<uint32_t>(soup_.objects.size()));
            if (isNew) soup_.objects.push_back({groupName_.empty() ? objectName_ : groupName_, objectName_, {}});
            object_ = group->second;
        }
        if (material_ == kNone) material_ = materials_.indexOf("");
        std::vector<FaceList>& lists = soup_.objects[object_].lists;
        const auto [entry, isNew] = lists_.try_emplace({object_, material_, topology}, lists.size());
        if (isNew) lists.push_back({material_, topology});
        list_ = &lists[entry->second];
        return *list_;
    }

    /// Takes an index and the slash after it off the front of `rest`. From 1 they count forwards, from -1 back.
    uint32_t takeIndex(std::string_view& rest, std::string_view word, size_t listSize, IndexCheck& check) {
        int64_t index = 0;
        const char* const end = rest.data() + rest.size();
        const char* after = rest.data();
        if (!rest.empty() && rest.front() != '/') {
            const std::from_chars_result result = std::from_chars(after + (*after == '+' ? 1 : 0), end, index);
            after = result.ptr;
            if (result.ec != std::errc() || (after != end && *after != '/')) {
                lines_.fail(excerpt(word) + " is not a corner such as 1, 1/2, 1//3 or 1/2/3");
            }
        }
        rest = after == end ? std::string_view() : std::string_view(after + 1, end);
        if (index == 0) return kNone;
        if (index < 0) index += static_cast<int64_t>(listSize) + 1;
        if (index <= 0) lines_.fail(fmt::format("{} counts back past the first {}", excerpt(word), check.what));
        if (index > check.highest) check = {check.what, index, lines_.lineNumber()};
        return static_cast<uint32_t>(index - 1);
    }

    void readFace(Topology topology) {
        corners_.clear();
        for (std::string_view word = lines_.word(); !word.empty(); word = lines_.word()) {
            std::string_view rest = word;
            Corner& corner = corners_.emplace_back();
            corner.position = takeIndex(rest, word, soup_.positions.size(), positionCheck_);
            if (!rest.empty()) corner.uv = takeIndex(rest, word, soup_.uvs.size(), uvCheck_);
            if (!rest.empty()) corner.normal = takeIndex(rest, word, soup_.normals.size(), normalCheck_);
            if (corner.position == kNone) lines_.fail(excerpt(word) + " names no vertex; they are counted from 1");
        }
        if (corners_.empty()) return;
        if (corners_.size() < 3 && topology == Topology::Triangles) {
            if (lines_.bytesLeft() == 0) lines_.fail("the last face has too few corners; the file may be cut short");
            topology = corners_.size() == 2 ? Topology::Lines : Topology::Points;
        }
        currentList(topology).add(corners_);
    }

    void checkIndices() {
        const auto problem = [](const IndexCheck& check, size_t size) {
            return fmt::format("line {}: a face uses {} {}, but the file has {}", check.line, check.what, check.highest,
                               size);
        };
        if (positionCheck_.highest > std::ssize(soup_.positions)) {
            throw BadModel(problem(positionCheck_, soup_.positions.size()));
        }
        // The shape is sound without these, and exporters that leave out a whole list still write its indices.
        const auto dropBeyond = [&](const IndexCheck& check, size_t size, uint32_t Corner::*index) {
            if (check.highest <= static_cast<int64_t>(size)) return;
            if (size > 0) draft_.warn(file_, problem(check, size));
            for (SoupObject& object : soup_.objects) {
                for (FaceList& list : object.lists) {
                    for (Corner& corner : list.corners) corner.*index = corner.*index < size ? corner.*index : kNone;
                }
            }
        };
        dropBeyond(uvCheck_, soup_.uvs.size(), &Corner::uv);
        dropBeyond(normalCheck_, soup_.normals.size(), &Corner::normal);
    }

    LineReader lines_;
    const std::string& file_;
    Draft& draft_;
    Reading& reading_;
    PolygonSoup soup_;
    ObjMaterials materials_;

    std::string objectName_;
    std::string groupName_;
    std::map<std::string, uint32_t> groups_;  ///< Of the current `o`.
    std::map<std::tuple<uint32_t, uint32_t, Topology>, size_t> lists_;
    uint32_t object_ = kNone;
    uint32_t material_ = kNone;
    FaceList* list_ = nullptr;
    std::vector<Corner> corners_;

    IndexCheck positionCheck_{"vertex"};
    IndexCheck uvCheck_{"texture coordinate"};
    IndexCheck normalCheck_{"normal"};
    uint64_t unknownCount_ = 0;
    std::string firstUnknown_;
};

}  // namespace

Draft readObj(std::string bytes, const std::string& file, Reading& reading) {
    decodeTextInPlace(bytes);
    if (bytes.find('\0') != std::string::npos) throw BadModel("has zero bytes, so it is damaged or no OBJ model");
    Draft draft;
    PolygonSoup soup = ObjParser(bytes, file, draft, reading).parse();
    std::string().swap(bytes);  // The text is the largest thing in memory, and no longer needed.
    addSoup(std::move(soup), draft, reading);
    return draft;
}

}  // namespace sightline
