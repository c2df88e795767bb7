#include <new>

#include "app/command_line.h"
#include "app/commands/commands.h"
#include "app/console.h"
#include "app/window/window.h"
#include "base/files.h"
#include "platform/desktop.h"
#include "platform/this_process.h"

using namespace sightline;

namespace {

int fail(ExitStatus status, const char* message) {
    tell(message);
    platform::alertWithoutConsole(message);
    return status;
}

}  // namespace

int main(int argc, char** argv) try {
    platform::ignoreWriteSignals();
    Invocation invocation = parseCommandLine(platform::programArguments(argc, argv));
    // The window reads its settings itself, and may start with a file that is not there yet.
    if (invocation.command != nullptr && invocation.command->run != runViewer) applyConfig(invocation.options);
    if (invocation.command != nullptr) return invocation.command->run(invocation.options);
    writeFile("-", invocation.reply);
    return kDone;
} catch (const UsageError& error) {
    return fail(kBadUsage, error.what());
} catch (const GlError& error) {
    return fail(kNoOpenGl, error.what());
} catch (const std::bad_alloc&) {
    return fail(kBadFile, "out of memory: the scene or the picture is too large for this machine");
} catch (const std::exception& error) {
    return fail(kBadFile, error.what());
}
