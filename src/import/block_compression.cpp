#include "import/block_compression.h"

#include <cstring>

namespace sightline {
namespace {

using glm::ivec4;

/// Hands out a block's bits, the lowest first.
class BlockBits {
public:
    BlockBits(const char* block, size_t size) { std::memcpy(words_.data(), block, size); }

    int take(int count) {
        if (count == 0) return 0;
        const uint64_t value = words_[0] & ((uint64_t{1} << count) - 1);
        words_ = {words_[0] >> count | words_[1] << (64 - count), words_[1] >> count};
        return static_cast<int>(value);
    }

private:
    std::array<uint64_t, 2> words_{};
};

int widenedTo8(int value, int bits) {
    return value << (8 - bits) | value >> (2 * bits - 8);
}

void takeColours(BlockBits& bits, bool mayBeClear, Texels& texels) {
    const std::array ends = {bits.take(16), bits.take(16)};
    std::array<ivec4, 4> palette{};
    for (int i = 0; i < 2; ++i) {
        palette[i] = {widenedTo8(ends[i] >> 11, 5), widenedTo8(ends[i] >> 5 & 63, 6), widenedTo8(ends[i] & 31, 5), 255};
    }
    const bool clear = mayBeClear && ends[0] <= ends[1];
    palette[2] = clear ? (palette[0] + palette[1]) / 2 : (2 * palette[0] + palette[1]) / 3;
    palette[3] = clear ? ivec4(0) : (palette[0] + 2 * palette[1]) / 3;
    for (u8vec4& texel : texels) texel = palette[bits.take(2)];
}

std::array<uint8_t, 16> takeChannel(BlockBits& bits) {
    std::array<int, 8> palette = {bits.take(8), bits.take(8), 0, 0, 0, 0, 0, 255};
    const int steps = palette[0] > palette[1] ? 7 : 5;
    for (int i = 1; i < steps; ++i) palette[i + 1] = (palette[0] * (steps - i) + palette[1] * i) / steps;
    std::array<uint8_t, 16> values{};
    for (uint8_t& value : values) value = static_cast<uint8_t>(palette[bits.take(3)]);
    return values;
}

/// The widths in bits of what a BC7 block holds.
struct Bc7Mode {
    int subsets, partition, rotation, selection, colour, alpha, parityOfEnd, parityOfSubset, index, secondIndex;
};

constexpr auto kBc7Modes = std::to_array<Bc7Mode>({{3, 4, 0, 0, 4, 0, 1, 0, 3, 0},
                                                   {2, 6, 0, 0, 6, 0, 0, 1, 3, 0},
                                                   {3, 6, 0, 0, 5, 0, 0, 0, 2, 0},
                                                   {2, 6, 0, 0, 7, 0, 1, 0, 2, 0},
                                                   {1, 0, 2, 1, 5, 6, 0, 0, 2, 3},
                                                   {1, 0, 2, 0, 7, 8, 0, 0, 2, 2},
                                                   {1, 0, 0, 0, 7, 7, 1, 0, 4, 0},
                                                   {2, 6, 0, 0, 5, 5, 1, 0, 2, 0}});

// For two subsets and then for three: the subset of each texel, in two bits; and a bit for each texel whose index
// lacks its highest bit.
constexpr auto kBc7Partitions = std::to_array<uint32_t>(
    {0x50505050, 0x40404040, 0x54545454, 0x54505040, 0x50404000, 0x55545450, 0x55545040, 0x54504000, 0x50400000,
     0x55555450, 0x55544000, 0x54400000, 0x55555440, 0x55550000, 0x55555500, 0x55000000, 0x55150100, 0x00004054,
     0x15010000, 0x00405054, 0x00004050, 0x15050100, 0x05010000, 0x40505054, 0x00404050, 0x05010100, 0x14141414,
     0x05141450, 0x01155440, 0x00555500, 0x15014054, 0x05414150, 0x44444444, 0x55005500, 0x11441144, 0x05055050,
     0x05500550, 0x11114444, 0x41144114, 0x44111144, 0x15055054, 0x01055040, 0x05041050, 0x05455150, 0x14414114,
     0x50050550, 0x41411414, 0x00141400, 0x00041504, 0x00105410, 0x10541000, 0x04150400, 0x50410514, 0x41051450,
     0x05415014, 0x14054150, 0x41050514, 0x41505014, 0x40011554, 0x54150140, 0x50505500, 0x00555050, 0x15151010,
     0x54540404, 0xaa685050, 0x6a5a5040, 0x5a5a4200, 0x5450a0a8, 0xa5a50000, 0xa0a05050, 0x5555a0a0, 0x5a5a5050,
     0xaa550000, 0xaa555500, 0xaaaa5500, 0x90909090, 0x94949494, 0xa4a4a4a4, 0xa9a59450, 0x2a0a4250, 0xa5945040,
     0x0a425054, 0xa5a5a500, 0x55a0a0a0, 0xa8a85454, 0x6a6a4040, 0xa4a45000, 0x1a1a0500, 0x0050a4a4, 0xaaa59090,
     0x14696914, 0x69691400, 0xa08585a0, 0xaa821414, 0x50a4a450, 0x6a5a0200, 0xa9a58000, 0x5090a0a8, 0xa8a09050,
     0x24242424, 0x00aa5500, 0x24924924, 0x24499224, 0x50a50a50, 0x500aa550, 0xaaaa4444, 0x66660000, 0xa5a0a5a0,
     0x50a050a0, 0x69286928, 0x44aaaa44, 0x66666600, 0xaa444444, 0x54a854a8, 0x95809580, 0x96969600, 0xa85454a8,
     0x80959580, 0xaa141414, 0x96960000, 0xaaaa1414, 0xa05050a0, 0xa0a5a5a0, 0x96000000, 0x40804080, 0xa9a8a9a8,
     0xaaaaaa44, 0x2a4a5254});
constexpr auto kBc7Anchors = std::to_array<uint16_t>(
    {0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001,
     0x8001, 0x8001, 0x8001, 0x8001, 0x0005, 0x0101, 0x0005, 0x0005, 0x0101, 0x0101, 0x8001, 0x0005, 0x0101,
     0x0005, 0x0005, 0x0101, 0x0101, 0x0005, 0x0005, 0x8001, 0x8001, 0x0041, 0x0101, 0x0005, 0x0101, 0x8001,
     0x8001, 0x0005, 0x0101, 0x0005, 0x0005, 0x0005, 0x8001, 0x8001, 0x0041, 0x0041, 0x0005, 0x0041, 0x0101,
     0x8001, 0x8001, 0x0005, 0x0005, 0x8001, 0x8001, 0x8001, 0x8001, 0x8001, 0x0005, 0x0005, 0x8001, 0x8009,
     0x0109, 0x8101, 0x8009, 0x8101, 0x8009, 0x8009, 0x8101, 0x8101, 0x8101, 0x8041, 0x8041, 0x8041, 0x8021,
     0x8009, 0x0109, 0x8009, 0x0109, 0x8101, 0x8009, 0x8009, 0x0109, 0x8041, 0x0501, 0x0029, 0x8101, 0x0141,
     0x0441, 0x8101, 0x8021, 0x8401, 0x8101, 0x8101, 0x8009, 0x8009, 0x0421, 0x0441, 0x0501, 0x0301, 0x8401,
     0x8041, 0x8009, 0x8101, 0x8021, 0x8009, 0x8041, 0x8041, 0x8101, 0x8009, 0x8009, 0x8021, 0x8021, 0x8021,
     0x8101, 0x8021, 0x8401, 0x8021, 0x8401, 0x8101, 0xa001, 0x8009, 0x9001, 0x8009, 0x0109});

std::array<ivec4, 6> takeBc7Ends(BlockBits& bits, const Bc7Mode& mode) {
    const int count = 2 * mode.subsets;
    ivec4 widths(mode.colour, mode.colour, mode.colour, mode.alpha);
    std::array<ivec4, 6> ends{};
    for (int channel = 0; channel < 4; ++channel) {
        for (int i = 0; i < count; ++i) ends[i][channel] = bits.take(widths[channel]);
    }
    if (mode.parityOfEnd + mode.parityOfSubset > 0) {
        int parity = 0;
        for (int i = 0; i < count; ++i) {
            if (mode.parityOfEnd > 0 || i % 2 == 0) parity = bits.take(1);
            ends[i] = ends[i] * 2 + parity;
        }
        widths += 1;
    }
    for (ivec4& end : ends) {
        for (int channel = 0; channel < 3; ++channel) end[channel] = widenedTo8(end[channel], widths[channel]);
        end.a = mode.alpha > 0 ? widenedTo8(end.a, widths.a) : 255;
    }
    return ends;
}

/// In 64ths.
std::array<int, 16> takeBc7Weights(BlockBits& bits, int width, uint32_t anchors) {
    const int largest = (1 << width) - 1;
    std::array<int, 16> weights{};
    for (int i = 0; i < 16; ++i)
        weights[i] = (bits.take(width - static_cast<int>(anchors >> i & 1)) * 64 + largest / 2) / largest;
    return weights;
}

Texels takeBc7(BlockBits& bits) {
    Texels texels{};
    size_t number = 0;
    while (number < kBc7Modes.size() && bits.take(1) == 0) ++number;
    if (number == kBc7Modes.size()) return texels;
    const Bc7Mode& mode = kBc7Modes[number];
    const int shape = (mode.subsets - 2) * 64 + bits.take(mode.partition);
    const uint32_t partition = mode.subsets > 1 ? kBc7Partitions[shape] : 0;
    const int rotation = bits.take(mode.rotation);
    const bool swapped = bits.take(mode.selection) == 1;
    const std::array<ivec4, 6> ends = takeBc7Ends(bits, mode);
    std::array<int, 16> ofColour = takeBc7Weights(bits, mode.index, mode.subsets > 1 ? kBc7Anchors[shape] : 1);
    std::array<int, 16> ofAlpha = mode.secondIndex > 0 ? takeBc7Weights(bits, mode.secondIndex, 1) : ofColour;
    if (swapped) std::swap(ofColour, ofAlpha);

    for (int i = 0; i < 16; ++i) {
        const size_t subset = partition >> 2 * i & 3;
        const ivec4 weight(ofColour[i], ofColour[i], ofColour[i], ofAlpha[i]);
        texels[i] = (ends[2 * subset] * (64 - weight) + ends[2 * subset + 1] * weight + 32) / 64;
        if (rotation > 0) std::swap(texels[i][rotation - 1], texels[i][3]);
    }
    return texels;
}

}  // namespace

Texels decodeBlock(BlockFormat format, const char* block) {
    BlockBits bits(block, bytesPerBlock(format));
    if (format == BlockFormat::Bc7) return takeBc7(bits);
    Texels texels{};
    std::array<uint8_t, 16> first{};
    if (format == BlockFormat::Bc2) {
        for (uint8_t& alpha : first) alpha = static_cast<uint8_t>(bits.take(4) * 17);
    } else if (format != BlockFormat::Bc1) {
        first = takeChannel(bits);
    }
    if (format < BlockFormat::Bc4) takeColours(bits, format == BlockFormat::Bc1, texels);
    const std::array<uint8_t, 16> second = format == BlockFormat::Bc5 ? takeChannel(bits) : first;
    for (int i = 0; i < 16 && format != BlockFormat::Bc1; ++i) {
        if (format < BlockFormat::Bc4) {
            texels[i].a = first[i];
        } else {
            texels[i] = {first[i], second[i], format == BlockFormat::Bc4 ? first[i] : 0, 255};
        }
    }
    return texels;
}

}  // namespace sightline
