#pragma once

#include <algorithm>
#include <vector>

#include "culling/traversal.h"

namespace sightline {

/// The open nodes of a traversal, nearest first. Unlike a stack, it keeps the order across subtrees.
class VisitQueue {
public:
    void start(Traversal& traversal) {
        heap_.clear();
        traversal.root(heap_);
    }

    bool empty() const { return heap_.empty(); }
    const Visit& nearest() const { return heap_.front(); }

    Visit pop() {
        std::ranges::pop_heap(heap_, std::greater(), &Visit::distance);
        const Visit visit = heap_.back();
        heap_.pop_back();
        return visit;
    }

    void push(const Visit& visit) {
        heap_.push_back(visit);
        std::ranges::push_heap(heap_, std::greater(), &Visit::distance);
    }

    void pushChildren(Traversal& traversal, const Visit& parent) {
        children_.clear();
        traversal.expand(parent, children_);
        for (const Visit& child : children_) push(child);
    }

private:
    std::vector<Visit> heap_;
    std::vector<Visit> children_;
};

}  // namespace sightline
