// ThreadSanitizer cannot see how an uninstrumented library synchronises its threads, and would report races in all that
// they touch. So TBB is held to the calling thread, as the preset holds llvmpipe. Our own threads all run.
#ifdef __SANITIZE_THREAD__

#include <tbb/global_control.h>

namespace {

const tbb::global_control kNoWorkers(tbb::global_control::max_allowed_parallelism, 1);

}  // namespace

#endif
