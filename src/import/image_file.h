#pragma once

#include <string>
#include <string_view>

#include "scene/model.h"

namespace sightline {

/// Decodes PNG, JPEG, WebP, DDS, TGA, BMP, GIF, PSD, HDR or PNM, told apart by content. Throws a FileError naming
/// `name`.
Image decodeImage(std::string_view bytes, const std::string& name);

Image readImage(const std::string& file);

/// The bytes of a PNG file; it has an alpha channel only if some pixel needs one.
std::string encodePng(const Image& image);

}  // namespace sightline
