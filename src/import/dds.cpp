#include "import/dds.h"

#include <bit>
#include <cstring>

#include "base/error.h"
#include "import/block_compression.h"

namespace sightline {
namespace {

constexpr size_t kDdsHeaderBytes = 128;
constexpr size_t kDx10HeaderBytes = 20;

struct DdsLayout {
    std::optional<BlockFormat> blocks;
    size_t pixelBytes = 0;
    std::array<uint32_t, 4> masks{};  ///< Of red, green, blue and alpha.
    size_t dataAt = kDdsHeaderBytes;
};

uint32_t ddsWord(std::string_view bytes, size_t at, const Image& image) {
    uint32_t word = 0;
    if (at + sizeof word > bytes.size()) throw FileError(image.name, "is cut short");
    std::memcpy(&word, bytes.data() + at, sizeof word);
    return word;
}

/// By DXGI_FORMAT, where most come as typeless, linear and sRGB in a row.
DdsLayout dx10Layout(uint32_t format) {
    DdsLayout layout{.dataAt = kDdsHeaderBytes + kDx10HeaderBytes};
    if (format >= 70 && format <= 84) layout.blocks = static_cast<BlockFormat>((format - 70) / 3);
    if (format >= 97 && format <= 99) layout.blocks = BlockFormat::Bc7;
    if (format >= 27 && format <= 29) layout.masks = {0xff, 0xff00, 0xff0000, 0xff000000};
    if (format == 87 || format == 90 || format == 91) layout.masks = {0xff0000, 0xff00, 0xff, 0xff000000};
    if (format == 88 || format == 92 || format == 93) layout.masks = {0xff0000, 0xff00, 0xff, 0};
    if (layout.masks[0] != 0) layout.pixelBytes = 4;
    return layout;
}

DdsLayout ddsLayout(std::string_view bytes, const Image& image) {
    constexpr uint32_t kHasAlpha = 0x1;
    constexpr uint32_t kHasCode = 0x4;
    constexpr uint32_t kGrey = 0x20000;
    const auto word = [&](size_t at) { return ddsWord(bytes, at, image); };
    const uint32_t flags = word(80);
    if ((flags & kHasCode) == 0) {
        const bool grey = (flags & kGrey) != 0;
        return {{},
                word(88) / 8,
                {word(92), word(grey ? 92 : 96), word(grey ? 92 : 100), (flags & kHasAlpha) != 0 ? word(104) : 0}};
    }
    const std::string_view code = bytes.substr(84, 4);
    if (code == "DX10") return dx10Layout(word(kDdsHeaderBytes));
    if (code == "DXT1") return {BlockFormat::Bc1};
    if (code == "DXT2" || code == "DXT3") return {BlockFormat::Bc2};
    if (code == "DXT4" || code == "DXT5") return {BlockFormat::Bc3};
    if (code == "ATI1" || code == "BC4U") return {BlockFormat::Bc4};
    if (code == "ATI2" || code == "BC5U") return {BlockFormat::Bc5};
    return {};
}

void decodeDdsBlocks(BlockFormat format, const char* data, Image& image) {
    for (int top = 0; top < image.height; top += 4) {
        for (int left = 0; left < image.width; left += 4, data += bytesPerBlock(format)) {
            const Texels texels = decodeBlock(format, data);
            for (int i = 0; i < 16; ++i) {
                const int x = left + i % 4;
                const int y = top + i / 4;
                if (x < image.width && y < image.height)
                    image.pixels[static_cast<size_t>(y) * image.width + x] = texels[i];
            }
        }
    }
}

void decodeDdsPixels(const DdsLayout& layout, const char* data, Image& image) {
    for (u8vec4& pixel : image.pixels) {
        uint32_t bits = 0;
        std::memcpy(&bits, data, layout.pixelBytes);
        data += layout.pixelBytes;
        for (int channel = 0; channel < 4; ++channel) {
            const uint64_t mask = layout.masks[channel];
            pixel[channel] =
                static_cast<uint8_t>(mask != 0 ? ((bits & mask) * 255 + mask / 2) / mask : channel / 3 * 255);
        }
    }
}

}  // namespace

void readDdsHeader(std::string_view bytes, Image& image) {
    image.height = static_cast<int>(ddsWord(bytes, 12, image));
    image.width = static_cast<int>(ddsWord(bytes, 16, image));
}

void decodeDds(std::string_view bytes, Image& image) {
    const DdsLayout layout = ddsLayout(bytes, image);
    if (!layout.blocks && (layout.pixelBytes < 1 || layout.pixelBytes > 4)) {
        throw FileError(image.name, "is a DDS image in a format that cannot be read, such as BC6H or floats");
    }
    const size_t width = image.width;
    const size_t height = image.height;
    const size_t size = layout.blocks ? (width + 3) / 4 * ((height + 3) / 4) * bytesPerBlock(*layout.blocks)
                                      : width * height * layout.pixelBytes;
    if (layout.dataAt + size > bytes.size()) throw FileError(image.name, "is cut short");
    image.pixels.resize(width * height);
    if (layout.blocks) {
        decodeDdsBlocks(*layout.blocks, bytes.data() + layout.dataAt, image);
    } else {
        decodeDdsPixels(layout, bytes.data() + layout.dataAt, image);
    }
}

}  // namespace sightline
