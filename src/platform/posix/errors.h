#pragma once

#include <cerrno>
#include <system_error>

namespace sightline::platform {

[[noreturn]] inline void throwError(int number = errno) {
    throw std::system_error(number, std::generic_category());
}

}  // namespace sightline::platform
