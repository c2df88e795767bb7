#include "techniques/occlusion/shared/visit_log.h"

#include <bit>

namespace sightline {

void VisitLog::nextFrame() {
    last_.clear();
    for (const Entry& entry : entries_) {
        if (entry.visible || entry.frames > 0) last_.push_back(entry);
    }
    entries_.clear();

    slots_.assign(std::bit_ceil(2 * last_.size() + 1), kNone);
    for (uint32_t i = 0; i < last_.size(); ++i) slots_[slotOf(last_[i].key)] = i;
}

void VisitLog::root(Traversal& traversal, std::vector<LoggedVisit>& out) {
    children_.clear();
    traversal.root(children_);
    logChildren(traversal, kNone, out);
}

void VisitLog::expand(Traversal& traversal, LoggedVisit parent, std::vector<LoggedVisit>& out) {
    children_.clear();
    traversal.expand(parent, children_);
    logChildren(traversal, parent.entry, out);
}

void VisitLog::markVisible(uint32_t entry) {
    for (; entry != kNone && !entries_[entry].visible; entry = entries_[entry].parent) entries_[entry].visible = true;
}

VisitLog::Entry VisitLog::lastFrame(uint32_t entry) const {
    const uint32_t place = slots_[slotOf(entries_[entry].key)];
    return place == kNone ? Entry() : last_[place];
}

void VisitLog::logChildren(const Traversal& traversal, uint32_t parent, std::vector<LoggedVisit>& out) {
    for (const Visit& child : children_) {
        out.push_back({child, static_cast<uint32_t>(entries_.size())});
        entries_.push_back({traversal.keyOf(child), parent});
    }
}

/// The slot that holds a key, or the empty one where it would go.
size_t VisitLog::slotOf(uint64_t key) const {
    constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;  // Spreads runs of keys evenly (Fibonacci hashing).
    const size_t mask = slots_.size() - 1;
    size_t slot = (key * kGoldenRatio >> 32) & mask;
    while (slots_[slot] != kNone && last_[slots_[slot]].key != key) slot = (slot + 1) & mask;
    return slot;
}

}  // namespace sightline
