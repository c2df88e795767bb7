// The settings file: lines of "key = value", with # for comments. docs/viewer.md describes the keys.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sightline {

inline constexpr int kConfigVersion = 1;

/// It keeps every line that it is not told to change, whether it knows the key or not.
class ConfigFile {
public:
    ConfigFile() = default;

    /// From text in any encoding. Throws a FileError that names `name` if it is damaged or of a newer version.
    ConfigFile(std::string_view bytes, const std::string& name);

    /// The same from a file. One that does not exist is empty.
    static ConfigFile read(const std::string& path);

    /// Reads the file, changes it and writes it whole, while other instances wait their turn. Throws FileError, and
    /// then has changed nothing.
    static ConfigFile update(const std::string& path, const std::function<void(ConfigFile&)>& change);

    std::vector<std::string> all(std::string_view key) const;
    std::optional<std::string> last(std::string_view key) const;

    /// Replaces all lines with this key, in the place of the first.
    void set(const std::string& key, const std::vector<std::string>& values);

    std::string text() const;

private:
    struct Line {
        std::string text;
        std::string key;  ///< In lower case; empty for a comment or a blank line.
        std::string value;
        std::string comment;  ///< What follows the value, with its #.
    };

    std::vector<Line> lines_;
};

/// Fields of any bytes as one value, and back: "a | b", with %XX for what a line could not hold.
std::string joinFields(const std::vector<std::string>& fields);
std::vector<std::string> splitFields(std::string_view value);

}  // namespace sightline
