#include "base/suggest.h"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace sightline {
namespace {

/// Levenshtein distance, ignoring letter case.
size_t editDistance(std::string_view a, std::string_view b) {
    std::vector<size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), size_t{0});
    for (const char letter : a) {
        size_t diagonal = row[0]++;
        for (size_t j = 0; j < b.size(); ++j) {
            const bool same =
                std::tolower(static_cast<unsigned char>(letter)) == std::tolower(static_cast<unsigned char>(b[j]));
            const size_t best = std::min({diagonal + (same ? 0 : 1), row[j] + 1, row[j + 1] + 1});
            diagonal = row[j + 1];
            row[j + 1] = best;
        }
    }
    return row.back();
}

}  // namespace

std::string didYouMean(std::string_view typed, const std::vector<std::string>& known) {
    const size_t allowed = std::max<size_t>(2, typed.size() / 3);
    size_t bestDistance = allowed + 1;
    const std::string* best = nullptr;
    for (const std::string& name : known) {
        size_t distance = editDistance(typed, name);
        if (typed.size() >= 3 && name.find(typed) != std::string::npos) distance = std::min(distance, allowed);
        if (distance < bestDistance) {
            bestDistance = distance;
            best = &name;
        }
    }
    return best != nullptr ? " Did you mean \"" + *best + "\"?" : "";
}

}  // namespace sightline
