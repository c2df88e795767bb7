// llvmpipe has a thread for each core, and the program's own thread is one more. Left to itself, Linux lets them
// interrupt that thread while they depend on it for work, and queues two of them on one core while it sleeps. These
// scopes say which of the two it is doing. With other drivers and systems, or with many cores, they do nothing.
#pragma once

#include <cstdint>

namespace sightline::gl {

enum class CallerRole : uint8_t {
    Unknown,  ///< The driver's threads may run anywhere.
    Feeding,  ///< From the next flush on they keep off the caller's core. So each wait within it must be declared.
    Waiting,  ///< One of them takes the caller's core, and the others keep off it.
};

/// Scopes may be nested.
class CallerScope {
public:
    explicit CallerScope(CallerRole role);
    CallerScope(const CallerScope&) = delete;
    CallerScope& operator=(const CallerScope&) = delete;
    ~CallerScope();

private:
    CallerRole outer_;
};

/// Puts the driver's threads where the innermost scope wants them.
void placeDriverThreads();

/// For a new context, which may have other threads.
void forgetDriverThreads();

}  // namespace sightline::gl
