// A Draft that is read in a child process, and comes back through its pipe.
#pragma once

#include <string>

#include "import/child_job.h"
#include "import/draft.h"

namespace sightline {

/// The child's side: reads, and returns the reply.
std::string replyWith(const std::function<Draft(Reading&)>& read);

/// The parent's side.
Draft draftFrom(const std::string& reply, Reading& reading);

/// Several times what the slowest and the most compressed formats take for so many bytes.
ChildLimits limitsFor(uint64_t bytes);

/// Throws BadModel, FileError or Cancelled.
Draft readWithAssimpInChild(const std::string& file, Reading& reading);

}  // namespace sightline
