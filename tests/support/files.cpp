#include "support/files.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <stdexcept>

namespace sightline::test {
namespace {

namespace fs = std::filesystem;

/// Keeps every test away from the user's own cache and settings.
class PrivateHome : public testing::Environment {
public:
    void SetUp() override {
        folder_ = std::make_unique<TempFolder>();
        ::setenv("XDG_CACHE_HOME", (*folder_ / "cache").c_str(), 1);
        ::setenv("XDG_CONFIG_HOME", (*folder_ / "config").c_str(), 1);
        // Compiled shaders are shared all the same: compiling them anew would be most of each test's time.
        ::setenv("MESA_SHADER_CACHE_DIR", SIGHTLINE_SHADER_CACHE, 0);
    }
    void TearDown() override { folder_.reset(); }

private:
    std::unique_ptr<TempFolder> folder_;
};

const testing::Environment* const kPrivateHome = testing::AddGlobalTestEnvironment(new PrivateHome);

}  // namespace

std::string dataFile(const std::string& relative) {
    return std::string(SIGHTLINE_TEST_DATA) + "/" + relative;
}

std::vector<std::string> sightCases() {
    std::vector<std::string> names;
    for (const auto& entry : fs::directory_iterator(dataFile("sight"))) {
        if (entry.path().extension() == ".glb") names.push_back(entry.path().stem());
    }
    std::ranges::sort(names);
    return names;
}

std::string realScene(const std::string& relative) {
    const char* folder = std::getenv("SIGHTLINE_SCENES");
    return folder == nullptr || *folder == '\0' ? "" : std::string(folder) + "/" + relative;
}

TempFolder::TempFolder() : path_(fs::temp_directory_path() / "sightline-test-XXXXXX") {
    if (::mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make " + path_);
}

TempFolder::~TempFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

}  // namespace sightline::test
