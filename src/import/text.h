// Text as editors and exporters save it. Every text format comes through here, so no reader knows about encodings.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sightline {

/// UTF-8 with LF line ends and no byte-order mark, from UTF-8, UTF-16 or UTF-32 (either byte order, marked or not)
/// with any line ends. Bytes that are none of these are taken as Windows-1252.
std::string decodeText(std::string_view bytes);

/// The same, without a copy of a large file that needs no more than its line ends mended.
void decodeTextInPlace(std::string& bytes);

/// Whether the bytes begin as UTF-16 or UTF-32 text does.
bool isWideText(std::string_view bytes);

/// What a decoded name says if its file was in another code page than Windows-1252, the raw bytes first. Only the
/// files that exist can tell which is meant.
std::vector<std::string> otherReadings(std::string_view name);

/// A key that is equal for names that differ only in letter case or in how their accents are composed.
std::string foldName(std::string_view name);

/// What is no character becomes U+FFFD.
void appendUtf8(std::string& text, char32_t code);

std::string lowerAscii(std::string_view text);
bool equalsIgnoringCase(std::string_view text, std::string_view lowerCase);
std::string_view trimmed(std::string_view text);

/// A piece of a file that is fit for a message: quoted, short, and without control characters.
std::string excerpt(std::string_view text);

}  // namespace sightline
