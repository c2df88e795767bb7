#pragma once

#include <string>

namespace sightline {

/// Makes a file fit for assimp, whose parsers expect neither byte-order marks nor UTF-16. A file of a format that can
/// be text, and that is text, becomes UTF-8 with LF line ends; IFC is rewritten, and FBX made to show what it hides.
/// Throws a FileError for what assimp would misread in silence: coordinates with decimal commas.
void cleanUpForAssimp(std::string& bytes, const std::string& file);

}  // namespace sightline
