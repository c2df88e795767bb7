#include "import/ifc/step.h"

#include <algorithm>
#include <charconv>

#include "import/file_limits.h"
#include "import/line_reader.h"
#include "import/text.h"

namespace sightline::ifc {
namespace {

/// The readers of geometry keep an entity's number in an int, and we add entities of our own.
constexpr EntityId kLargestId = 2'000'000'000;

bool hasDerivedAttributes(std::string_view statement) {
    const std::string_view type = statement.substr(statement.find('=') + 1, 40);
    return type.starts_with("IFCSIUNIT(") || type.starts_with("IFCGEOMETRICREPRESENTATIONSUBCONTEXT(") ||
           type.starts_with("IFCORIENTEDEDGE(") || type.starts_with("IFCMIRROREDPROFILEDEF(");
}

/// A statement a line, without its semicolon, and in capitals outside strings.
std::string normalised(std::string_view text) {
    std::string lines;
    lines.reserve(text.size());
    size_t statement = 0;
    bool inString = false;
    for (size_t i = 0; i < text.size(); ++i) {
        const char c = text[i];
        if (c == '\n') continue;
        if (c == '\'') inString = !inString;
        if (inString && text.substr(i, 4) == "\\S\\'") {
            lines += "\\X\\A7";  // This quote stands for a section sign, and does not end the string.
            i += 3;
        } else if (inString || c == '\'') {
            lines += c;
        } else if (c == '/' && text.substr(i, 2) == "/*") {
            i = std::min(text.find("*/", i + 2), text.size()) + 1;
        } else if (c == ';') {
            lines += '\n';
            statement = lines.size();
        } else if (c == '*') {
            lines += hasDerivedAttributes(std::string_view(lines).substr(statement, 64)) ? '*' : '$';
        } else if (static_cast<uint8_t>(c) > ' ') {
            lines += c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
        }
    }
    lines.resize(statement);
    return lines;
}

/// Takes the next item, and the comma after it, off the contents of a list.
std::string_view takeItem(std::string_view& list) {
    int depth = 0;
    bool inString = false;
    size_t end = 0;
    for (; end < list.size() && (inString || depth > 0 || list[end] != ','); ++end) {
        if (list[end] == '\'') inString = !inString;
        if (!inString) depth += list[end] == '(' ? 1 : list[end] == ')' ? -1 : 0;
    }
    const std::string_view item = list.substr(0, end);
    list.remove_prefix(std::min(end + 1, list.size()));
    return item;
}

std::string_view withinParentheses(std::string_view text) {
    const size_t open = text.find('(');
    if (text.starts_with('\'') || open == std::string_view::npos || !text.ends_with(')')) return {};
    return text.substr(open + 1, text.size() - open - 2);
}

/// False, and nothing is taken, unless the text begins with so many hexadecimal digits.
bool takeHex(std::string_view& text, size_t digits, uint32_t& code) {
    if (text.size() < digits ||
        std::from_chars(text.data(), text.data() + digits, code, 16).ptr != text.data() + digits) {
        return false;
    }
    text.remove_prefix(digits);
    return true;
}

bool takePrefix(std::string_view& text, std::string_view prefix) {
    if (!text.starts_with(prefix)) return false;
    text.remove_prefix(prefix.size());
    return true;
}

/// What follows \X2\ or \X4\.
void takeWideCharacters(std::string_view& text, size_t digits, std::string& out) {
    for (uint32_t code = 0; takeHex(text, digits, code);) {
        uint32_t low = 0;
        if (code >= 0xd800 && code < 0xdc00 && takeHex(text, digits, low)) {
            code = 0x10000 + ((code - 0xd800) << 10) + (low & 0x3ff);
        }
        appendUtf8(out, code);
    }
    takePrefix(text, "\\X0\\");
}

}  // namespace

EntityId Value::id() const {
    EntityId id = 0;
    if (text_.starts_with('#')) std::from_chars(text_.data() + 1, text_.data() + text_.size(), id);
    return id;
}

double Value::number(double fallback) const {
    return parseNumber(text_.ends_with(')') ? withinParentheses(text_) : text_).value_or(fallback);
}

std::string Value::text() const {
    if (text_.size() < 2 || !text_.starts_with('\'')) return {};
    std::string out;
    for (std::string_view rest = text_.substr(1, text_.size() - 2); !rest.empty();) {
        uint32_t code = 0;
        if (takePrefix(rest, "\\X2\\")) {
            takeWideCharacters(rest, 4, out);
        } else if (takePrefix(rest, "\\X4\\")) {
            takeWideCharacters(rest, 8, out);
        } else if (takePrefix(rest, "\\X\\")) {
            if (takeHex(rest, 2, code)) appendUtf8(out, code);
        } else if (rest.size() > 3 && takePrefix(rest, "\\S\\")) {
            appendUtf8(out, static_cast<uint8_t>(rest[0]) | 0x80U);
            rest.remove_prefix(1);
        } else {
            out += rest[0];
            rest.remove_prefix(rest.starts_with("''") || rest.starts_with("\\\\") ? 2 : 1);
        }
    }
    return out;
}

std::vector<Value> Value::items() const {
    std::vector<Value> values;
    for (std::string_view list = withinParentheses(text_); !list.empty();) values.emplace_back(takeItem(list));
    return values;
}

Value Entity::operator[](size_t index) const {
    std::string_view list = withinParentheses(arguments);
    for (size_t i = 0; i < index; ++i) takeItem(list);
    return Value(takeItem(list));
}

StepFile::StepFile(std::string_view bytes) : text_(normalised(decodeText(bytes))) {
    if (!text_.starts_with("ISO-10303-21")) throw BadModel("is not IFC: it does not begin with ISO-10303-21");
    index();
    if (!schema_.starts_with("IFC")) throw BadModel("is not IFC: its schema is " + excerpt(schema_));
}

void StepFile::index() {
    for (std::string_view rest = text_; !rest.empty();) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(line.size() + 1);
        const size_t equals = line.find('=');
        const size_t open = line.find('(');
        if (line.starts_with("FILE_SCHEMA(")) {
            const std::vector<Value> names = Entity{0, {}, line}[0].items();
            schema_ = names.empty() ? "" : names[0].text();
            for (char& c : schema_) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
        }
        if (line == "ENDSEC" && !entities_.empty()) cutShort_ = false;
        const EntityId id = Value(line).id();
        if (id == 0 || open == std::string_view::npos || equals > open || !line.ends_with(')')) continue;
        if (id > kLargestId) throw BadModel("numbers its entities beyond 2,000 million");
        if (!byId_.try_emplace(id, static_cast<uint32_t>(entities_.size())).second) continue;
        entities_.push_back({id, line.substr(equals + 1, open - equals - 1), line.substr(open)});
        largestId_ = std::max(largestId_, id);
    }
}

Entity StepFile::operator[](EntityId id) const {
    const auto found = byId_.find(id);
    return found != byId_.end() ? entities_[found->second] : Entity();
}

}  // namespace sightline::ifc
