// Watches or spoils calls to OpenGL, so that tests can count what really happens and plant faults in any technique.
#pragma once

#include <glad/gl.h>

#include <functional>
#include <type_traits>
#include <utility>

namespace sightline::test {

template <auto* Entry, typename Function = std::remove_pointer_t<decltype(Entry)>>
class GlHook;

/// While it lives, calls of one function, as in `GlHook<&glDepthFunc>`, go to `replacement(real, arguments...)`.
/// It needs the context, and a function has at most one hook at a time.
template <auto* Entry, typename Result, typename... Arguments>
class GlHook<Entry, Result(GLAD_API_PTR*)(Arguments...)> {
public:
    using Real = Result(GLAD_API_PTR*)(Arguments...);
    using Replacement = std::function<Result(Real, Arguments...)>;

    explicit GlHook(Replacement replacement)
        : replacement_(std::move(replacement)), real_(std::exchange(*Entry, call)) {
        active = this;
    }
    GlHook(const GlHook&) = delete;
    GlHook& operator=(const GlHook&) = delete;
    ~GlHook() {
        *Entry = real_;
        active = nullptr;
    }

private:
    static Result GLAD_API_PTR call(Arguments... arguments) {
        return active->replacement_(active->real_, arguments...);
    }

    static inline const GlHook* active = nullptr;
    Replacement replacement_;
    Real real_;
};

}  // namespace sightline::test
