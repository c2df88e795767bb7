#include "import/line_reader.h"

#include <algorithm>
#include <limits>

#include "base/error.h"
#include "base/numbers.h"
#include "import/text.h"

namespace sightline {
namespace {

// What word processors and web pages put in place of a space and a hyphen.
constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
constexpr std::string_view kMinusSign = "\xe2\x88\x92";

/// The length in bytes of the blank that `text` begins with, or 0.
size_t blankLength(std::string_view text) {
    if (static_cast<uint8_t>(text.front()) <= ' ') return 1;
    return text.front() == kNoBreakSpace.front() && text.starts_with(kNoBreakSpace) ? kNoBreakSpace.size() : 0;
}

}  // namespace

std::optional<double> parseNumber(std::string_view word) {
    double sign = 1;
    if (word.starts_with('+') || word.starts_with(kMinusSign)) {
        sign = word.front() == '+' ? 1 : -1;
        word.remove_prefix(sign > 0 ? 1 : kMinusSign.size());
        if (word.starts_with('-')) return std::nullopt;
    }
    if (word.empty()) return std::nullopt;

    double value = 0;
    const char* const end = word.data() + word.size();
    const std::from_chars_result result = fromChars(word.data(), end, value);
    if (result.ptr == end && result.ec == std::errc()) return sign * value;
    if (result.ptr == end) {  // Too small or too large for a double.
        return word.find('-', 1) != std::string_view::npos ? 0 : std::numeric_limits<double>::infinity();
    }
    if (word.starts_with("1.#") || word.starts_with("-1.#")) return std::numeric_limits<double>::quiet_NaN();
    return std::nullopt;
}

bool hasDecimalComma(std::string_view word) {
    if (word.find(',') == std::string_view::npos) return false;
    std::string withPoint(word);
    std::replace(withPoint.begin(), withPoint.end(), ',', '.');
    return word.front() != ',' && word.back() != ',' && parseNumber(withPoint).has_value();
}

LineReader::LineReader(std::string_view text, std::string file, bool continuations)
    : unread_(text), size_(text.size()), file_(std::move(file)), continuations_(continuations) {}

void LineReader::takeLine() {
    line_ = unread_.substr(0, unread_.find('\n'));
    unread_.remove_prefix(std::min(line_.size() + 1, unread_.size()));
    ++lineNumber_;
}

void LineReader::skipBlanks() {
    while (!line_.empty()) {
        if (const size_t blank = blankLength(line_); blank > 0) {
            line_.remove_prefix(blank);
        } else if (line_.front() == '\\' && continuations_ && trimmed(line_).size() == 1) {
            takeLine();
        } else {
            return;
        }
    }
}

bool LineReader::nextLine() {
    line_ = {};
    while (line_.empty() && !unread_.empty()) {
        takeLine();
        skipBlanks();
    }
    return !line_.empty();
}

bool LineReader::atLineEnd() {
    skipBlanks();
    return line_.empty() || line_.front() == '#';
}

std::string_view LineReader::peekWord() {
    if (atLineEnd()) return {};
    size_t length = 1;
    while (length < line_.size() && blankLength({line_.data() + length, line_.size() - length}) == 0) ++length;
    if (continuations_ && length > 1 && length == line_.size() && line_.back() == '\\') --length;
    return line_.substr(0, length);
}

std::string_view LineReader::word() {
    const std::string_view result = peekWord();
    line_.remove_prefix(result.size());
    return result;
}

std::string_view LineReader::wordOnAnyLine() {
    while (atLineEnd()) {
        if (!nextLine()) return {};
    }
    return word();
}

std::string_view LineReader::rest() {
    skipBlanks();
    std::string_view result = trimmed(line_);
    while (result.ends_with(kNoBreakSpace)) result = trimmed(result.substr(0, result.size() - kNoBreakSpace.size()));
    line_ = {};
    return result;
}

std::string_view LineReader::name() {
    std::string_view text = rest();
    text = trimmed(text.substr(0, std::min(text.find(" # "), text.find("\t# "))));
    const bool quoted = text.size() >= 2 && text.front() == '"' && text.find('"', 1) == text.size() - 1;
    return quoted ? text.substr(1, text.size() - 2) : text;
}

double LineReader::toNumber(std::string_view text) const {
    if (const std::optional<double> value = parseNumber(text)) return *value;
    if (text.empty()) fail("a number is missing; the line or the file may be cut short");
    if (hasDecimalComma(text)) fail(excerpt(text) + " has a decimal comma; save the file with decimal points");
    fail(excerpt(text) + " is not a number");
}

void LineReader::fail(const std::string& cause) const {
    throw FileError(file_, "line " + std::to_string(lineNumber_) + ": " + cause);
}

}  // namespace sightline
