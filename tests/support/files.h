#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "base/temporary_folder.h"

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
struct TempFolder : TemporaryFolder {
    // Every test that uses a file thereby tries a path with a space and letters beyond ASCII.
    TempFolder() : TemporaryFolder("sightline tëst-") {}
};

}  // namespace sightline::test
