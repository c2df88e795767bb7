// Drafts and scenes as bytes, for the pipe from a child process and for the cache. Both are read only by the program
// that wrote them, so plain data goes as it lies in memory.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "import/draft.h"
#include "scene/scene.h"

namespace sightline {

/// Moves bytes one way: out of `data` when writing, into it when reading. The same list of fields serves both.
class Archive {
public:
    using Mover = std::function<void(void* data, size_t size)>;

    static Archive writer(Mover write) { return {std::move(write), false, 0}; }

    /// `size` is all that there is to read. Asking for more throws BadModel, before anything is allocated for it.
    static Archive reader(Mover read, uint64_t size) { return {std::move(read), true, size}; }

    /// These two refer to `bytes`, which must outlive them.
    static Archive appendingTo(std::string& bytes);
    static Archive readingFrom(std::string_view bytes);

    bool reading() const { return reading_; }

    void move(void* data, size_t size);

    /// Throws BadModel if so many items cannot follow.
    void expect(uint64_t count, size_t itemSize) const;

private:
    Archive(Mover mover, bool reading, uint64_t left) : mover_(std::move(mover)), reading_(reading), left_(left) {}

    Mover mover_;
    bool reading_;
    uint64_t left_;
};

// Writing leaves the value unchanged.
void transfer(Archive& archive, Evidence& evidence);
void transfer(Archive& archive, Draft& draft);
void transfer(Archive& archive, Scene& scene);

}  // namespace sightline
