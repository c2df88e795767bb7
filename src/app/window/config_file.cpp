#include "app/window/config_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <filesystem>
#include <thread>

#include "base/error.h"
#include "base/files.h"
#include "import/text.h"
#include "platform/files.h"
#include "platform/paths.h"

namespace sightline {
namespace {

namespace fs = std::filesystem;

/// Far above any real one; a larger file is something else.
constexpr uintmax_t kLargestFile = 16 << 20;

/// Another instance holds the lock for a few milliseconds. One that was stopped meanwhile must not stop this one.
constexpr int kLockTries = 600;
constexpr std::chrono::milliseconds kLockPause(5);

constexpr auto kNoBreakSpaces = std::to_array<std::string_view>({"\u00a0", "\u2007", "\u202f"});
constexpr auto kQuotes = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}});

void waitFor(platform::FolderLock& lock, const std::string& folder) {
    for (int tries = 0; !lock.tryLock(); ++tries) {
        if (tries == kLockTries) throw FileError(folder, "another program keeps it locked");
        std::this_thread::sleep_for(kLockPause);
    }
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> pieces;
    for (size_t start = 0; start <= text.size();) {
        const size_t end = std::min(text.size(), text.find(separator, start));
        pieces.push_back(text.substr(start, end - start));
        start = end + 1;
    }
    return pieces;
}

bool isKey(std::string_view key) {
    return !key.empty() && key.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.") == std::string_view::npos;
}

/// Also of the no-break spaces that come with text copied from a web page.
std::string_view withoutBlanks(std::string_view text) {
    for (size_t before = 0; before != text.size();) {
        before = text.size();
        text = trimmed(text);
        for (const std::string_view blank : kNoBreakSpaces) {
            if (text.starts_with(blank)) text.remove_prefix(blank.size());
            if (text.ends_with(blank)) text.remove_suffix(blank.size());
        }
    }
    return text;
}

struct ValueAndComment {
    std::string_view value;
    std::string_view comment;
};

/// The window writes the names in `recent` and `bookmark` as they are, and a path may well be "walk #2.path".
ValueAndComment splitValue(std::string_view key, std::string_view text) {
    if (key == "recent" || key == "bookmark") return {trimmed(text)};
    text = withoutBlanks(text);
    for (const auto& [open, close] : kQuotes) {
        const size_t end = text.starts_with(open) ? text.find(close, open.size()) : std::string_view::npos;
        if (end == std::string_view::npos) continue;
        const std::string_view rest = withoutBlanks(text.substr(end + close.size()));
        if (rest.empty() || rest.starts_with('#')) return {text.substr(open.size(), end - open.size()), rest};
    }
    const size_t hash = std::min(text.find(key == "path" ? " # " : "#"), text.size());
    return {withoutBlanks(text.substr(0, hash)), trimmed(text.substr(hash))};
}

void checkVersion(const std::string& text, const std::string& name) {
    int version = 0;
    const std::from_chars_result read = std::from_chars(text.data(), text.data() + text.size(), version);
    if (read.ptr != text.data() + text.size() || version < 1) {
        throw FileError(name, "its version should be a whole number, not " + excerpt(text));
    }
    if (version > kConfigVersion) {
        throw FileError(name, fmt::format("it is of version {}, from a newer Sightline; this one reads version {}",
                                          version, kConfigVersion));
    }
}

}  // namespace

ConfigFile::ConfigFile(std::string_view bytes, const std::string& name) {
    const std::string text = decodeText(bytes);
    std::vector<std::string_view> lines = split(text, '\n');
    if (lines.back().empty()) lines.pop_back();
    for (const std::string_view whole : lines) {
        Line& line = lines_.emplace_back(Line{std::string(whole)});
        const std::string_view content = withoutBlanks(whole);
        if (content.empty() || content.starts_with('#')) continue;
        const size_t equals = content.find('=');
        line.key = lowerAscii(withoutBlanks(content.substr(0, equals)));
        if (line.key.starts_with("--")) line.key.erase(0, 2);
        if (equals == std::string_view::npos || !isKey(line.key)) {
            throw FileError(name, fmt::format("line {} is not \"key = value\": {}", lines_.size(), excerpt(content)));
        }
        const auto [value, comment] = splitValue(line.key, whole.substr(whole.find('=') + 1));
        line.value = value;
        line.comment = comment;
        if (line.key == "version") checkVersion(line.value, name);
    }
}

ConfigFile ConfigFile::read(const std::string& path) {
    std::error_code error;
    if (fs::status(platform::toPath(path), error).type() == fs::file_type::not_found) return {};
    if (fs::file_size(platform::toPath(path), error) > kLargestFile && !error)
        throw FileError(path, "it is too large for a settings file");
    return {readFile(path), path};
}

ConfigFile ConfigFile::update(const std::string& path, const std::function<void(ConfigFile&)>& change) {
    std::error_code error;
    const std::string folder = platform::toText(fs::absolute(platform::toPath(path), error).parent_path());
    fs::create_directories(platform::toPath(folder), error);
    if (error) throw FileError(path, "cannot make its folder: " + error.message());
    platform::FolderLock lock(folder);  // The file itself is replaced by each write, and so cannot hold a lock.
    waitFor(lock, folder);
    ConfigFile file = read(path);
    if (!file.last("version")) {
        const std::string version = std::to_string(kConfigVersion);
        file.lines_.insert(file.lines_.begin(), {"version = " + version, "version", version});
    }
    change(file);
    writeFile(path, file.text());
    return file;
}

std::vector<std::string> ConfigFile::all(std::string_view key) const {
    std::vector<std::string> values;
    for (const Line& line : lines_) {
        if (line.key == key) values.push_back(line.value);
    }
    return values;
}

std::optional<std::string> ConfigFile::last(std::string_view key) const {
    const std::vector<std::string> values = all(key);
    return values.empty() ? std::nullopt : std::optional(values.back());
}

void ConfigFile::set(const std::string& key, const std::vector<std::string>& values) {
    ptrdiff_t place = std::ranges::find(lines_, key, &Line::key) - lines_.begin();
    const std::string comment = place < std::ssize(lines_) ? lines_[place].comment : "";
    std::erase_if(lines_, [&](const Line& line) { return line.key == key; });
    for (const std::string& value : values) {
        lines_.insert(
            lines_.begin() + place++,
            {fmt::format("{} = {}{}{}", key, value, comment.empty() ? "" : "  ", comment), key, value, comment});
    }
}

std::string ConfigFile::text() const {
    std::string text;
    for (const Line& line : lines_) text.append(line.text).push_back('\n');
    return text;
}

std::string joinFields(const std::vector<std::string>& fields) {
    std::vector<std::string> escaped;
    for (const std::string& field : fields) {
        // One byte that is not UTF-8 would have the whole file read in a legacy code page.
        const bool decodes = decodeText(field) == field;
        std::string& text = escaped.emplace_back();
        for (size_t i = 0; i < field.size(); ++i) {
            const auto byte = static_cast<uint8_t>(field[i]);
            const bool outerSpace = byte == ' ' && (i == 0 || i + 1 == field.size());
            const bool plain = byte >= ' ' && byte != '%' && byte != '|' && !outerSpace && (byte < 0x7f || decodes);
            text += plain ? std::string(1, field[i]) : fmt::format("%{:02X}", byte);
        }
    }
    return fmt::format("{}", fmt::join(escaped, " | "));
}

std::vector<std::string> splitFields(std::string_view value) {
    std::vector<std::string> fields;
    for (const std::string_view piece : split(value, '|')) {
        const std::string_view text = trimmed(piece);
        std::string& field = fields.emplace_back();
        for (size_t i = 0; i < text.size(); ++i) {
            uint8_t byte = 0;
            const char* digits = text.data() + i + 1;
            const bool escape = text[i] == '%' && i + 2 < text.size() &&
                                std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
            field.push_back(escape ? static_cast<char>(byte) : text[i]);
            if (escape) i += 2;
        }
    }
    return fields;
}

}  // namespace sightline
