#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "culling/traversal.h"

namespace sightline {

/// A priority queue of things that have a `distance`. It keeps its memory when it is cleared.
template <typename T>
class NearestFirst {
public:
    void clear() { heap_.clear(); }
    std::span<const T> all() const { return heap_; }  ///< In no order.
    bool empty() const { return heap_.empty(); }
    const T& nearest() const { return heap_.front(); }

    T pop() {
        std::ranges::pop_heap(heap_, std::greater(), &T::distance);
        const T element = heap_.back();
        heap_.pop_back();
        return element;
    }

    void push(const T& element) {
        heap_.push_back(element);
        std::ranges::push_heap(heap_, std::greater(), &T::distance);
    }

private:
    std::vector<T> heap_;
};

/// The open nodes of a traversal, nearest first. Unlike a stack, it keeps the order across subtrees.
class VisitQueue : public NearestFirst<Visit> {
public:
    void start(Traversal& traversal) {
        clear();
        children_.clear();
        traversal.root(children_);
        for (const Visit& root : children_) push(root);
    }

    void pushChildren(Traversal& traversal, const Visit& parent) {
        children_.clear();
        traversal.expand(parent, children_);
        for (const Visit& child : children_) push(child);
    }

private:
    std::vector<Visit> children_;
};

}  // namespace sightline
