#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

namespace sightline::test {

/// A file below tests/data.
std::string dataFile(const std::string& relative);

/// The names of the cases in tests/data/sight, each with a NAME.glb and a NAME.path.
std::vector<std::string> sightCases();

/// A file below $SIGHTLINE_SCENES, or "" if that is not set.
std::string realScene(const std::string& relative);

#define SKIP_WITHOUT_REAL_SCENES() \
    if (::sightline::test::realScene(".").empty()) GTEST_SKIP() << "SIGHTLINE_SCENES is not set"

/// An empty folder that is removed with this object. Every test program also gets its own cache and config folders.
class TempFolder {
public:
    TempFolder();
    TempFolder(const TempFolder&) = delete;
    TempFolder& operator=(const TempFolder&) = delete;
    ~TempFolder();

    const std::string& path() const { return path_; }
    std::string operator/(const std::string& name) const { return path_ + "/" + name; }

private:
    std::string path_;
};

}  // namespace sightline::test
