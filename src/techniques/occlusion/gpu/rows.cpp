#include "techniques/rows.h"

#include "techniques/occlusion/gpu/gpu.h"

namespace sightline {
namespace {

std::unique_ptr<Technique> makeGpu(const TechniqueContext& context) {
    return std::make_unique<GpuCulling>(context.hierarchy);
}

}  // namespace

void addGpuRows(Table& table) {
    table.techniques.push_back(
        {.name = "gpu",
         .stage = Stage::Occlusion,
         .help = "Culls wholly in compute shaders, which write the draws. The CPU sends only the camera.",
         .make = makeGpu,
         .replacesTraversal = true});
}

}  // namespace sightline
