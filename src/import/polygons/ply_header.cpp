#include "import/polygons/ply_header.h"

#include <array>
#include <charconv>

#include "base/error.h"
#include "import/line_reader.h"
#include "import/text.h"

namespace sightline {
namespace {

struct TypeNames {
    std::string_view old;
    std::string_view sized;
    size_t bytes;
};

/// In the order of PlyType.
constexpr std::array<TypeNames, 10> kTypes = {{{"char", "int8", 1},
                                               {"uchar", "uint8", 1},
                                               {"short", "int16", 2},
                                               {"ushort", "uint16", 2},
                                               {"int", "int32", 4},
                                               {"uint", "uint32", 4},
                                               {"long", "int64", 8},
                                               {"ulong", "uint64", 8},
                                               {"float", "float32", 4},
                                               {"double", "float64", 8}}};

PlyType readType(LineReader& lines) {
    const std::string name = lowerAscii(lines.word());
    for (size_t i = 0; i < kTypes.size(); ++i) {
        if (name == kTypes[i].old || name == kTypes[i].sized) return static_cast<PlyType>(i);
    }
    lines.fail(excerpt(name) + " is not a type of PLY");
}

/// Just one line end follows "end_header", for the data may begin with a byte that looks like another. So CR LF is
/// taken as one only if the header's lines do not end in a lone CR.
size_t headerSize(std::string_view bytes, const std::string& file) {
    constexpr size_t kLongestHeader = 1 << 20;
    bytes = bytes.substr(0, kLongestHeader);
    bool sawLineFeed = false;
    for (size_t start = 0; start < bytes.size();) {
        const size_t end = std::min(bytes.find_first_of("\r\n", start), bytes.size());
        const bool lineFeed = end < bytes.size() && bytes[end] == '\n';
        if (equalsIgnoringCase(trimmed(bytes.substr(start, end - start)), "end_header")) {
            return std::min(end + (sawLineFeed && bytes.substr(end, 2) == "\r\n" ? 2 : 1), bytes.size());
        }
        sawLineFeed = sawLineFeed || lineFeed;
        start = end + 1;
    }
    throw FileError(file, "has no \"end_header\"; it is cut short, or no PLY file");
}

PlyEncoding readEncoding(LineReader& lines) {
    const std::string name = lowerAscii(lines.word());
    if (name == "ascii") return PlyEncoding::Text;
    if (name == "binary_little_endian") return PlyEncoding::LittleEndian;
    if (name == "binary_big_endian") return PlyEncoding::BigEndian;
    lines.fail(excerpt(name) + " is not a format of PLY");
}

PlyElement readElement(LineReader& lines) {
    PlyElement element{lowerAscii(lines.word())};
    const std::string_view count = lines.word();
    const std::from_chars_result result = std::from_chars(count.data(), count.data() + count.size(), element.count);
    if (result.ec != std::errc() || result.ptr != count.data() + count.size())
        lines.fail(excerpt(count) + " is not a count");
    return element;
}

PlyProperty readProperty(LineReader& lines) {
    PlyProperty property;
    property.isList = equalsIgnoringCase(lines.peekWord(), "list");
    if (property.isList) {
        lines.word();
        property.countType = readType(lines);
    }
    property.type = readType(lines);
    property.name = lowerAscii(lines.word());
    return property;
}

}  // namespace

size_t sizeOf(PlyType type) {
    return kTypes[static_cast<size_t>(type)].bytes;
}

PlyHeader readPlyHeader(std::string_view bytes, const std::string& file) {
    PlyHeader header;
    header.size = headerSize(bytes, file);
    const std::string text = decodeText(bytes.substr(0, header.size));
    LineReader lines(text, file);
    if (!equalsIgnoringCase(lines.wordOnAnyLine(), "ply")) throw FileError(file, "does not begin with \"ply\"");
    while (lines.nextLine()) {
        const std::string keyword = lowerAscii(lines.word());
        if (keyword == "format") {
            header.encoding = readEncoding(lines);
        } else if (keyword == "element") {
            header.elements.push_back(readElement(lines));
        } else if (keyword == "property") {
            if (header.elements.empty()) lines.fail("a property comes before any element");
            header.elements.back().properties.push_back(readProperty(lines));
        } else if (keyword == "comment" || keyword == "obj_info") {
            header.comments.emplace_back(lines.rest());
        }
    }
    return header;
}

}  // namespace sightline
