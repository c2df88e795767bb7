#include "support/files.h"

#include <algorithm>
#include <filesystem>
#include <memory>

#include "platform/paths.h"
#include "platform/this_process.h"

namespace sightline::test {
namespace {

namespace fs = std::filesystem;

/// Keeps every test away from the user's own cache and settings.
class PrivateHome : public testing::Environment {
public:
    void SetUp() override {
        folder_ = std::make_unique<TempFolder>();
        platform::setVariable("XDG_CACHE_HOME", *folder_ / "cache");
        platform::setVariable("XDG_CONFIG_HOME", *folder_ / "config");
        // Compiled shaders are shared all the same: compiling them anew would be most of each test's time.
        if (!platform::variable("MESA_SHADER_CACHE_DIR"))
            platform::setVariable("MESA_SHADER_CACHE_DIR", SIGHTLINE_SHADER_CACHE);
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
    for (const auto& entry : fs::directory_iterator(platform::toPath(dataFile("sight")))) {
        if (entry.path().extension() == ".glb") names.push_back(entry.path().stem().string());
    }
    std::ranges::sort(names);
    return names;
}

std::string realScene(const std::string& relative) {
    const std::string folder = platform::variable("SIGHTLINE_SCENES").value_or("");
    return folder.empty() ? "" : folder + "/" + relative;
}

}  // namespace sightline::test
