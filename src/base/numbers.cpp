#include "base/numbers.h"

#include <fast_float/fast_float.h>

namespace sightline {

std::from_chars_result fromChars(const char* first, const char* last, double& value) {
    const auto [end, error] = fast_float::from_chars(first, last, value);
    return {end, error};
}

}  // namespace sightline
