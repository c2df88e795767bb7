// Values as bytes: for the caches, and for the pipe from a child process. Plain data goes as it lies in memory, and a
// string or vector follows its length as 64 bits. Any other type needs a function `transfer(Archive&, Type&)` in its
// own namespace, which lists its fields once for both writing and reading.
#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "base/large_arrays.h"

namespace sightline {

class ArchiveCutShort : public std::runtime_error {
public:
    ArchiveCutShort() : std::runtime_error("its data is cut short") {}
};

/// Moves bytes one way: out of the values when writing, which leaves them unchanged, and into them when reading.
class Archive {
public:
    using Mover = std::function<void(void* data, size_t size)>;

    static Archive writer(Mover write) { return {std::move(write), false, 0}; }

    /// `size` is all that there is to read. Asking for more throws ArchiveCutShort, before anything is allocated for
    /// it.
    static Archive reader(Mover read, uint64_t size) { return {std::move(read), true, size}; }

    /// These two refer to `bytes`, which must outlive them.
    static Archive appendingTo(std::string& bytes);
    static Archive readingFrom(std::string_view bytes);

    /// Strings and vectors that are read into must be empty.
    template <typename... T>
    void fields(T&... values) {
        (field(values), ...);
    }

    uint64_t bytesLeft() const { return left_; }

private:
    Archive(Mover mover, bool reading, uint64_t left) : mover_(std::move(mover)), reading_(reading), left_(left) {}

    template <typename T>
    void field(T& value) {
        if constexpr (std::is_trivially_copyable_v<T>) {
            move(&value, sizeof(T));
        } else {
            transfer(*this, value);
        }
    }

    void field(std::string& text) { block(text); }

    template <typename T>
    void field(std::vector<T>& items) {
        if constexpr (std::is_trivially_copyable_v<T>) {
            block(items);
        } else {
            const uint64_t count = length(items.size(), 1);
            for (uint64_t i = 0; i < count; ++i) field(reading_ ? items.emplace_back() : items[i]);
        }
    }

    template <typename Array>
    void block(Array& items) {
        const uint64_t count = length(items.size(), sizeof(items[0]));
        if (reading_) {
            makeRoom(items, count);
            items.resize(count);
        }
        move(items.data(), count * sizeof(items[0]));
    }

    /// Writes `count`, or reads one and makes sure that so many items can follow.
    uint64_t length(uint64_t count, size_t leastItemSize);
    void move(void* data, size_t size);

    Mover mover_;
    bool reading_;
    uint64_t left_;
};

template <typename... T>
std::string toBytes(const T&... values) {
    std::string bytes;
    Archive::appendingTo(bytes).fields(const_cast<T&>(values)...);
    return bytes;
}

/// False unless the bytes hold these values and no more.
template <typename... T>
bool fromBytes(std::string_view bytes, T&... values) {
    try {
        Archive archive = Archive::readingFrom(bytes);
        archive.fields(values...);
        return archive.bytesLeft() == 0;
    } catch (const ArchiveCutShort&) {
        return false;
    }
}

}  // namespace sightline
