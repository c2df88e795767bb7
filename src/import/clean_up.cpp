#include "import/clean_up.h"

#include <algorithm>
#include <array>

#include "import/ifc/rewrite.h"
#include "import/line_reader.h"
#include "import/sources.h"
#include "import/text.h"

namespace sightline {
namespace {

constexpr std::array<std::string_view, 28> kTextFormats = {
    "ac",      "ac3d", "acc",      "amf",     "ase", "ask", "bvh", "csm",  "dae", "dxf", "enff", "fbx", "gltf", "irr",
    "irrmesh", "lws",  "material", "md5mesh", "mtl", "nff", "off", "ogex", "raw", "smd", "x",    "x3d", "xgl",  "xml"};

/// Those whose numbers are set apart by blanks alone, so that a comma between digits can only be a decimal one.
constexpr std::array<std::string_view, 4> kBlankSeparated = {"nff", "off", "raw", "smd"};

bool isAmong(const auto& extensions, const std::string& file) {
    return std::find(extensions.begin(), extensions.end(), extensionOf(file)) != extensions.end();
}

/// The binary forms of these formats all have zeros within their headers.
bool isText(std::string_view bytes) {
    constexpr size_t kHeaderBytes = 1024;
    const size_t last = bytes.find_last_not_of('\0');
    return isWideText(bytes) || bytes.substr(0, std::min(kHeaderBytes, last)).find('\0') == std::string_view::npos;
}

void refuseDecimalCommas(std::string_view text, const std::string& file) {
    if (text.find(',') == std::string_view::npos) return;
    LineReader lines(text, file);
    for (std::string_view word = lines.wordOnAnyLine(); !word.empty(); word = lines.wordOnAnyLine()) {
        if (hasDecimalComma(word)) lines.toNumber(word);
    }
}

/// The declaration may name an encoding that the text no longer has, and must come first if it is there at all.
void renewXmlDeclaration(std::string& text) {
    const size_t start = text.find_first_not_of(" \t\n");
    if (start == std::string::npos || text.compare(start, 6, "<?xml ") != 0) return;
    const size_t end = text.find("?>", start);
    if (end != std::string::npos) text.replace(0, end, R"(<?xml version="1.0" encoding="UTF-8")");
}

/// Assimp drops an FBX property whose type it does not know, and that of Visibility is one. It knows Number. In a
/// binary file, the label after the type takes up the four bytes that are saved.
void exposeFbxVisibility(std::string& bytes) {
    using namespace std::string_view_literals;
    constexpr std::array kEdits = {
        std::pair(R"("Visibility", "Visibility")"sv, R"("Visibility", "Number"    )"sv),
        std::pair(R"("Visibility","Visibility")"sv, R"("Visibility","Number"    )"sv),
        std::pair("VisibilityS\x0a\0\0\0VisibilityS\0\0\0\0"sv, "VisibilityS\x06\0\0\0NumberS\x04\0\0\0    "sv)};
    for (const auto& [from, to] : kEdits) {
        for (size_t at = bytes.find(from); at != std::string::npos; at = bytes.find(from, at))
            bytes.replace(at, from.size(), to);
    }
}

}  // namespace

void cleanUpForAssimp(std::string& bytes, const std::string& file) {
    const std::string extension = extensionOf(file);
    if (extension == "ifc" || extension == "step" || extension == "stp") {
        const ifc::StepFile step(bytes);
        bytes = ifc::rewrite(step, ifc::Catalogue(step), ifc::Curves::Polylines);
    } else if (isAmong(kTextFormats, file) && isText(bytes)) {
        decodeTextInPlace(bytes);
        renewXmlDeclaration(bytes);
        if (isAmong(kBlankSeparated, file)) refuseDecimalCommas(bytes, file);
        if (!bytes.ends_with('\n')) bytes += '\n';
    }
    if (extension == "fbx") exposeFbxVisibility(bytes);
}

}  // namespace sightline
