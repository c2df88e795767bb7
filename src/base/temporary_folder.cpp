#include "base/temporary_folder.h"

#include <filesystem>

#include "base/error.h"
#include "platform/desktop.h"
#include "platform/paths.h"

namespace sightline {

TemporaryFolder::TemporaryFolder(const std::string& prefix) try : path_(platform::makeTemporaryFolder(prefix)) {
} catch (const std::system_error& error) {
    throw FileError("the folder for temporary files", "cannot write: " + error.code().message());
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(platform::toPath(path_), ignored);
}

}  // namespace sightline
