// What a technique remembers from one frame to the next. It holds only the nodes that were met, so its size follows
// what is seen. What it says is a guess that orders the work, never a reason to cull: it may be of any age.
#pragma once

#include <vector>

#include "culling/traversal.h"

namespace sightline {

struct LoggedVisit : Visit {
    uint32_t entry = 0;  ///< In the log of this frame.
};

class VisitLog {
public:
    struct Entry {
        uint64_t key = 0;  ///< Traversal::keyOf().
        uint32_t parent = kNone;
        uint16_t frames = 0;  ///< The technique's own counter.
        bool visible = false;
    };

    /// This frame's entries become the last frame's.
    void nextFrame();

    // As in Traversal, with a new entry for each node.
    void root(Traversal& traversal, std::vector<LoggedVisit>& out);
    void expand(Traversal& traversal, LoggedVisit parent, std::vector<LoggedVisit>& out);

    Entry& operator[](uint32_t entry) { return entries_[entry]; }

    /// Marks a node and all above it.
    void markVisible(uint32_t entry);

    /// The same node in the last frame. One that was not met then is hidden, with a counter of 0.
    Entry lastFrame(uint32_t entry) const;

private:
    void logChildren(const Traversal& traversal, uint32_t parent, std::vector<LoggedVisit>& out);
    size_t slotOf(uint64_t key) const;

    std::vector<Entry> entries_;
    std::vector<Entry> last_;
    std::vector<uint32_t> slots_;  ///< A hash table of places in `last_`, with linear probing.
    std::vector<Visit> children_;
};

}  // namespace sightline
