// What the quality auto moves with: good if this machine draws that at 30 frames a second, and else fast. It decides
// once for a scene and a size of window. A quality that followed the frame time would spoil every comparison.
#pragma once

#include "render/quality.h"

namespace sightline {

class QualityChooser {
public:
    /// Fast or good. It tries good again when the picture has grown or shrunk much.
    Quality::Level level(const ivec2& size);

    /// Takes the time of a frame at the level that it gave.
    void observe(double frameMs);

    bool decided() const { return choice_.has_value(); }

private:
    std::optional<Quality::Level> choice_;
    double pixels_ = 0;
    int frames_ = 0;
};

}  // namespace sightline
