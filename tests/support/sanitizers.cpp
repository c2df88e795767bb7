// ThreadSanitizer cannot see how an uninstrumented library synchronises its threads, and would report races in all that
// they touch. So TBB is held to the calling thread, as the preset holds llvmpipe. Our own threads all run.
#ifdef __SANITIZE_THREAD__

#include <tbb/global_control.h>

namespace {

const tbb::global_control kNoWorkers(tbb::global_control::max_allowed_parallelism, 1);

}  // namespace

/// TBB hands the memory of its tasks from one thread to the next. Our code inside those tasks is still checked.
extern "C" const char* __tsan_default_suppressions() {
    return "called_from_lib:libtbb.so.12\nrace_top:oneapi/tbb/\nrace_top:__atomic_base\n";
}

#endif
