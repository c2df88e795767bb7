#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <string_view>

#include "base/error.h"

namespace sightline {

/// What slow work tells whoever waits for it, and how they stop it. Every member may be called from any thread.
class Progress {
public:
    /// Begins a named step. Throws Cancelled if cancel() was called.
    void begin(std::string_view step) {
        check();
        const std::scoped_lock lock(mutex_);
        step_ = step;
        fraction_ = 0;
    }

    /// Reports how much of the step is done, from 0 to 1. Throws Cancelled if cancel() was called.
    void advance(double fraction) {
        check();
        fraction_ = fraction;
    }

    void check() const {
        if (cancelled_) throw Cancelled();
    }

    void cancel() { cancelled_ = true; }
    bool cancelled() const { return cancelled_; }
    double fraction() const { return fraction_; }

    std::string step() const {
        const std::scoped_lock lock(mutex_);
        return step_;
    }

private:
    mutable std::mutex mutex_;
    std::string step_;
    std::atomic<double> fraction_ = 0;
    std::atomic<bool> cancelled_ = false;
};

}  // namespace sightline
