#include "app/commands/commands.h"
#include "app/commands/setup.h"
#include "app/console.h"
#include "base/files.h"
#include "generate/glb_writer.h"

namespace sightline {

int runGenerate(const Options& options) {
    if (!options.output) throw UsageError("generate needs a file to write: -o FILE.glb");
    checkOutputs(options);

    ProgressLine line;
    const Model model = generateModel(options.scene.names.front(), options.scene.generate, line.progress());
    line.progress().begin("Writing " + *options.output);
    writeFile(*options.output, encodeGlb(model));
    return kDone;
}

}  // namespace sightline
