// DirectDraw Surface, the texture format of games. Debian has no library that reads all of its block formats.
#pragma once

#include <string_view>

#include "scene/model.h"

namespace sightline {

/// Sets the image's size. Throws a FileError that names the image.
void readDdsHeader(std::string_view bytes, Image& image);

/// Decodes the largest level of the first picture: BC1 to BC5, BC7, or plain pixels of up to 32 bits.
void decodeDds(std::string_view bytes, Image& image);

}  // namespace sightline
