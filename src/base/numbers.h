#pragma once

#include <charconv>
#include <concepts>

namespace sightline {

/// std::from_chars for every kind of number. Apple's standard library has it only for integers.
std::from_chars_result fromChars(const char* first, const char* last, double& value);

std::from_chars_result fromChars(const char* first, const char* last, std::integral auto& value) {
    return std::from_chars(first, last, value);
}

}  // namespace sightline
