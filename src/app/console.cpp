#include "app/console.h"

#include <fmt/format.h>

#include <chrono>
#include <system_error>

#include "base/words.h"
#include "platform/desktop.h"
#include "platform/files.h"

namespace sightline {
namespace {

constexpr std::chrono::milliseconds kTerminalPause(250);
constexpr std::chrono::milliseconds kLogPause(3000);
constexpr size_t kLongestStep = 70;  // A line that wraps cannot be overwritten.
constexpr const char* kEraseLine = "\r\033[K";

void writeError(std::string_view text) {
    try {
        platform::File::standardError().write(text);
    } catch (const std::system_error&) {
        return;  // There is nowhere left to say so.
    }
}

}  // namespace

void tell(std::string_view message) {
    std::string text = platform::errorsGoToTerminal() ? kEraseLine : "";
    text += "sightline: ";
    while (!message.empty()) {
        const size_t end = std::min(message.size(), message.find('\n'));
        text += printable(message.substr(0, end)) + "\n";
        message.remove_prefix(std::min(message.size(), end + 1));
    }
    writeError(text);
}

void warn(std::string_view message) {
    tell(fmt::format("warning: {}", message));
}

ProgressLine::ProgressLine() : thread_([this] { show(); }) {}

ProgressLine::~ProgressLine() {
    {
        const std::scoped_lock lock(mutex_);
        done_ = true;
    }
    wake_.notify_one();
    thread_.join();
}

void ProgressLine::show() {
    const bool terminal = platform::errorsGoToTerminal();
    std::unique_lock lock(mutex_);
    while (!wake_.wait_for(lock, terminal ? kTerminalPause : kLogPause, [&] { return done_; })) {
        std::string line = printable(progress_.step().substr(0, kLongestStep));
        if (line.empty()) continue;
        if (progress_.fraction() > 0) line += fmt::format(": {:.0f}%", 100 * progress_.fraction());
        writeError(terminal ? kEraseLine + line : line + "\n");
    }
    if (terminal) writeError(kEraseLine);
}

}  // namespace sightline
