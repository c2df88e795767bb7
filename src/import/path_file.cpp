#include "import/path_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/files.h"
#include "import/line_reader.h"
#include "import/text.h"

namespace sightline {
namespace {

constexpr size_t kFields = 8;

/// Spreadsheets separate fields by semicolons or commas, and may quote them. A comma within a word separates only if
/// nothing else on the line does; otherwise it is a decimal comma, which the LineReader reports.
std::string withBlankSeparators(std::string_view line) {
    std::string result(line);
    std::replace_if(
        result.begin(), result.end(), [](char c) { return c == ';' || c == '"'; }, ' ');
    LineReader words(result, "");
    size_t count = 0;
    bool commaInside = false;
    for (std::string_view word = words.wordOnAnyLine(); !word.empty(); word = words.word()) {
        ++count;
        commaInside = commaInside || word.substr(0, word.size() - 1).find(',') != std::string_view::npos;
    }
    if (count == 1 || !commaInside) std::replace(result.begin(), result.end(), ',', ' ');
    return result;
}

/// A title or the names of the columns: a line that begins with a word and is not mostly numbers.
bool isHeading(const std::vector<std::string_view>& fields) {
    const auto isNumber = [](std::string_view field) { return parseNumber(field).has_value(); };
    const bool startsWithDigit = fields[0].find_first_of("+-.0123456789") == 0;
    return !startsWithDigit && std::count_if(fields.begin(), fields.end(), isNumber) < std::ptrdiff_t{kFields / 2};
}

}  // namespace

std::string appendKey(Path& path, const double (&values)[8]) {
    // Far beyond any real path, and small enough that differences and squares stay finite.
    constexpr double kLargest = 1e30;
    if (!std::all_of(values, values + kFields, [](double value) { return std::abs(value) < kLargest; })) {
        return "a value is infinite or not a number";
    }
    if (!path.empty() && values[0] < path.keys.back().time) {
        return fmt::format("time goes back from {} to {}", path.keys.back().time, values[0]);
    }
    glm::dquat rotation(values[7], values[4], values[5], values[6]);
    const double length = glm::length(rotation);
    if (length < 1e-6) return "the rotation is zero; no rotation is 0 0 0 1";
    if (std::abs(length - 1) > 1e-14) rotation /= length;
    path.keys.push_back({values[0], {values[1], values[2], values[3]}, rotation});
    return {};
}

Path parsePath(std::string_view bytes, const std::string& name) {
    const std::string text = decodeText(bytes);
    LineReader lines(text, name);
    Path path;
    while (lines.nextLine()) {
        const std::string line = withBlankSeparators(lines.rest());
        LineReader words(line, name);
        std::vector<std::string_view> fields;
        for (std::string_view word = words.wordOnAnyLine(); !word.empty(); word = words.word()) fields.push_back(word);
        if (fields.empty() || (path.empty() && isHeading(fields))) continue;

        double values[kFields] = {};
        for (size_t i = 0; i < std::min(fields.size(), kFields); ++i) values[i] = lines.toNumber(fields[i]);
        if (fields.size() != kFields) {
            const bool commas = fields.size() > kFields && text.find(',') != std::string::npos;
            lines.fail(fmt::format("a key has 8 numbers (time x y z qx qy qz qw), not {}{}", fields.size(),
                                   commas ? "; if these are decimal commas, save the file with decimal points" : ""));
        }
        if (const std::string problem = appendKey(path, values); !problem.empty()) lines.fail(problem);
    }
    if (path.empty()) throw FileError(name, "has no keys; a path has lines of \"time x y z qx qy qz qw\"");
    return path;
}

Path readPath(const std::string& file) {
    return parsePath(readFile(file), file);
}

std::string formatPath(const Path& path) {
    std::string text;
    for (const PathKey& key : path.keys) {
        text += fmt::format("{} {} {} {} {} {} {} {}\n", key.time, key.position.x, key.position.y, key.position.z,
                            key.rotation.x, key.rotation.y, key.rotation.z, key.rotation.w);
    }
    return text;
}

}  // namespace sightline
