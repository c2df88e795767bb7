#include "techniques/cells/seen_cells.h"

#include <algorithm>

namespace sightline {
namespace {

bool holds(const PixelRect& outer, const PixelRect& inner) {
    return outer.min.x <= inner.min.x && outer.min.y <= inner.min.y && outer.max.x >= inner.max.x &&
           outer.max.y >= inner.max.y;
}

}  // namespace

bool Windows::overlap(const PixelRect& rect) const {
    return std::ranges::any_of(all(), [&](const PixelRect& window) { return !window.intersection(rect).empty(); });
}

bool Windows::contain(const PixelRect& rect) const {
    return std::ranges::any_of(all(), [&](const PixelRect& window) { return holds(window, rect); });
}

void SeenCells::reset(size_t cellCount, const ivec2& screen) {
    screen_ = {ivec2(0), screen - 1};
    for (const uint32_t cell : cells_) windows_[cell] = {};
    windows_.resize(cellCount);
    cells_.clear();
    cells_.reserve(cellCount);
    items_ = {};
    regions_.clear();
    regions_.reserve(kMostRegions);
}

std::optional<PixelRect> SeenCells::add(uint32_t cell, PixelRect rect) {
    Windows& windows = windows_[cell];
    if (windows.contain(rect)) return std::nullopt;
    if (windows.count == 0) cells_.push_back(cell);
    if (windows.count == windows.rects.size()) {
        const auto growth = [&](const PixelRect& window) { return window.around(rect).area() - window.area(); };
        rect = std::ranges::min(windows.rects, {}, growth).around(rect);
    }
    for (uint32_t i = windows.count; i-- > 0;) {
        if (holds(rect, windows.rects[i])) windows.rects[i] = windows.rects[--windows.count];
    }
    windows.rects[windows.count++] = rect;
    windows.wholeScreen = holds(rect, screen_);
    return rect;
}

void SeenCells::formRegions(const CellMap& map) {
    std::ranges::sort(cells_);  // Close numbers are close in space.
    regions_.resize(std::min(cells_.size(), kMostRegions));
    for (size_t i = 0; i < cells_.size(); ++i) {
        // The outside reaches everywhere, and so has a region to itself.
        const size_t index = i == 0 ? 0 : 1 + (i - 1) * (regions_.size() - 1) / (cells_.size() - 1);
        regions_[index].box.add(map.cells[cells_[i]].box);
        for (const PixelRect& window : windows_[cells_[i]].all()) {
            regions_[index].rect = regions_[index].rect.around(window);
        }
    }
}

void SeenCells::widenRegions(const Aabb& bounds, float margin) {
    if (!cells_.empty() && cells_.front() == CellMap::kOutside) regions_.front().box.add(bounds);
    for (Region& region : regions_) region.box = region.box.grown(margin);
}

}  // namespace sightline
