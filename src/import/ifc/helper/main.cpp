// sightline-ifc, the child process that reads IFC with IFC++. It is a program of its own because that library has
// 150,000 symbols to bind, which would slow every start of sightline.

#include <fmt/format.h>

#include "import/archive.h"
#include "import/ifc/helper/assembler.h"
#include "import/ifc/helper/repeatable_heap.h"
#include "platform/machine.h"

int main() {
    using namespace sightline;
    const ChildJob job(ifc::kIfcPlusPlusJob, [](const std::string& file, const ChildJob::Report& report) {
        Progress progress;
        Reading reading{progress, Tally(platform::usableMemory())};
        const ifc::StepFile step(reading.sources.read(file));
        ifc::beginRepeatableHeap();
        const ifc::Shapes shapes = ifc::assemble(step, reading, report);
        return toBytes(shapes.draft, shapes.flawed);
    });
    fmt::print(stderr, "sightline starts this program to read IFC files. It has no use alone.\n");
    return 2;
}
