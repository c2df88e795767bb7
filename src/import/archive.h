// The fields of drafts and scenes, for the pipe from a child process and for the cache. Both are read only by the
// program that wrote them.
#pragma once

#include "base/archive.h"
#include "import/draft.h"
#include "scene/scene.h"

namespace sightline {

void transfer(Archive& archive, Evidence& evidence);
void transfer(Archive& archive, Draft& draft);
void transfer(Archive& archive, Scene& scene);

}  // namespace sightline
