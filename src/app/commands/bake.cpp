#include "techniques/cells/bake.h"

#include "app/commands/commands.h"
#include "app/commands/setup.h"
#include "app/console.h"
#include "base/files.h"
#include "base/words.h"

namespace sightline {

int runBake(const Options& options) {
    const std::unique_ptr<LoadedScene> loaded = openSceneAloud(options.scene);
    const std::vector<std::string> lines = bakeScene(loaded->scene(), loaded->sideTables(), ProgressLine().progress());
    for (const std::string& warning : knownCells(loaded->scene(), loaded->sideTables()).warnings) {
        warn(warning);
    }
    for (const std::string& line : lines) writeFile("-", printable(line) + "\n");
    return kDone;
}

}  // namespace sightline
