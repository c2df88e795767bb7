#pragma once

#include <string>

namespace sightline {

/// A new, empty folder that only this user can enter. It is removed with this object.
class TemporaryFolder {
public:
    /// Throws FileError.
    explicit TemporaryFolder(const std::string& prefix = "sightline-");
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder();

    const std::string& path() const { return path_; }
    std::string operator/(const std::string& name) const { return path_ + "/" + name; }

private:
    std::string path_;
};

}  // namespace sightline
