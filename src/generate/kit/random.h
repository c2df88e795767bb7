// SplitMix64 (Steele, Lea and Flood 2014). The standard distributions differ between libraries; this does not.
#pragma once

#include <cstdint>
#include <iterator>

namespace sightline::generate {

/// Draw at most once among a call's arguments: compilers evaluate them in different orders. Braces keep their order.
class Random {
public:
    explicit Random(uint64_t seed) : state_(seed) {}

    uint64_t next() {
        uint64_t bits = state_ += 0x9e3779b97f4a7c15;
        bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        return bits ^ (bits >> 31);
    }

    /// From 0 up to, but without, 1.
    float unit() { return static_cast<float>(next() >> 40) * 0x1p-24f; }
    float between(float low, float high) { return low + (high - low) * unit(); }
    int below(int count) { return static_cast<int>(next() % static_cast<uint64_t>(count)); }
    bool chance(float share) { return unit() < share; }

    template <typename Range>
    const auto& pick(const Range& choices) {
        return choices[next() % std::size(choices)];
    }

private:
    uint64_t state_;
};

}  // namespace sightline::generate
