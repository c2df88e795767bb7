#include "spatial/tour/gaze.h"

#include <algorithm>
#include <array>
#include <limits>

#include "spatial/tour/stroll.h"

namespace sightline {
namespace {

constexpr int kLooks = Outlook::kDirections;
constexpr double kBetweenLooks = 2 * kPi / kLooks;

/// A view of this many strides is open enough.
constexpr double kOpenStrides = 20;

// What a look costs, beside the logarithm of how much shorter than that its view is.
constexpr double kAsideCost = 0.9;  ///< For looking at a right angle to the way.
constexpr double kTurnCost = 2.5;   ///< For the square of the turn from one place to the next, in radians.

using PerLook = std::array<double, kLooks>;

double wayAt(const Terrain& terrain, std::span<const dvec3> eyes, size_t place) {
    const size_t from = std::min(place + 1, eyes.size() - 2);
    const dvec3 way = eyes[from + 1] - eyes[from];
    return std::atan2(glm::dot(way, terrain.level(kPi / 2)), glm::dot(way, terrain.level(0)));
}

PerLook costsAt(const Terrain& terrain, const dvec3& eye, double way) {
    const Outlook outlook(terrain, eye);
    const auto shortness = [&](int look) {
        const double share = outlook.free[(look + kLooks) % kLooks] / (kOpenStrides * outlook.stride);
        return -std::log(std::clamp(share, 0.01, 1.0));
    };
    PerLook costs{};
    for (int look = 0; look < kLooks; ++look) {
        costs[look] = (shortness(look - 1) + 2 * shortness(look) + shortness(look + 1)) / 4 +
                      kAsideCost * (1 - std::cos(look * kBetweenLooks - way));
    }
    return costs;
}

/// The looks with the least cost over the whole walk, by dynamic programming.
std::vector<int> cheapestLooks(const Terrain& terrain, std::span<const dvec3> eyes) {
    std::vector<std::array<int, kLooks>> before(eyes.size());
    PerLook totals{};
    for (size_t place = 0; place < eyes.size(); ++place) {
        PerLook next = costsAt(terrain, eyes[place], wayAt(terrain, eyes, place));
        for (int look = 0; look < kLooks; ++look) {
            double least = std::numeric_limits<double>::infinity();
            for (int last = 0; last < kLooks; ++last) {
                const double turn = std::remainder((look - last) * kBetweenLooks, 2 * kPi);
                const double total = totals[last] + kTurnCost * turn * turn;
                if (total >= least) continue;
                least = total;
                before[place][look] = last;
            }
            next[look] += least;
        }
        totals = next;
    }
    std::vector<int> looks(eyes.size());
    looks.back() = static_cast<int>(std::ranges::min_element(totals) - totals.begin());
    for (size_t place = eyes.size() - 1; place > 0; --place) looks[place - 1] = before[place][looks[place]];
    return looks;
}

}  // namespace

std::vector<double> headingsAlong(const Terrain& terrain, std::span<const dvec3> eyes) {
    std::vector<double> angles;
    for (const int look : cheapestLooks(terrain, eyes)) {
        const double angle = look * kBetweenLooks;
        angles.push_back(angles.empty() ? angle : angles.back() + std::remainder(angle - angles.back(), 2 * kPi));
    }
    constexpr int kRounds = 6;
    for (int round = 0; round < kRounds; ++round) {
        const std::vector<double> rough = angles;
        for (size_t i = 0; i < rough.size(); ++i)
            angles[i] = (rough[i > 0 ? i - 1 : 0] + 2 * rough[i] + rough[std::min(i + 1, rough.size() - 1)]) / 4;
    }
    return angles;
}

}  // namespace sightline
