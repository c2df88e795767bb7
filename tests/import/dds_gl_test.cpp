#include <glad/gl.h>

#include <random>

#include "models.h"
#include "support/gl_test.h"

namespace sightline::test {
namespace {

std::string ddsOf(uint32_t width, uint32_t height, const std::vector<uint32_t>& pixelFormat, const std::string& data) {
    std::vector<uint32_t> header(31);
    header[2] = height;
    header[3] = width;
    std::ranges::copy(pixelFormat, header.begin() + 19);
    return "DDS " + bytesOf(header) + data;
}

using Dds = GlTest;

TEST_F(Dds, BlocksOfNoiseDecodeAsTheDriverDecodesThem) {
    constexpr int kWidth = 254;
    constexpr int kHeight = 255;
    constexpr uint32_t kDx10 = 0x30315844;
    // The formats by their numbers in Direct3D and in OpenGL, their bytes a block, and the channels that they have.
    const std::vector<std::array<uint32_t, 4>> formats = {{71, 0x83f1, 8, 4}, {74, 0x83f2, 16, 4}, {77, 0x83f3, 16, 4},
                                                          {80, 0x8dbb, 8, 1}, {83, 0x8dbd, 16, 2}, {98, 0x8e8c, 16, 4}};
    std::mt19937 random(1);
    for (const auto& [format, glFormat, blockBytes, channels] : formats) {
        std::string blocks(size_t{64} * 64 * blockBytes, '\0');
        for (char& byte : blocks) byte = static_cast<char>(random());
        // The lowest bit that is set gives BC7's mode, so this makes the eight about equally common.
        for (size_t at = 0; at < blocks.size() && format == 98; at += 16)
            blocks[at] = static_cast<char>((random() | 1) << random() % 8);
        const Image image =
            decodeImage(ddsOf(kWidth, kHeight, {4, kDx10}, bytesOf<uint32_t>({format, 3, 0, 1, 0}) + blocks), "a");

        std::vector<u8vec4> expected(image.pixels.size());
        glCompressedTexImage2D(GL_TEXTURE_2D, 0, glFormat, kWidth, kHeight, 0, static_cast<GLsizei>(blocks.size()),
                               blocks.data());
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, expected.data());
        int worst = 0;
        for (size_t i = 0; i < expected.size(); ++i) {
            for (uint32_t c = 0; c < channels; ++c)
                worst = std::max(worst, std::abs(expected[i][c] - image.pixels[i][c]));
        }
        EXPECT_LE(worst, format == 98 ? 0 : 2) << format;
    }
}

TEST_F(Dds, PlainPixelsGoByTheirMasks) {
    const std::string dds =
        ddsOf(2, 1, {0x41, 0, 16, 0x7c00, 0x3e0, 0x1f, 0x8000}, bytesOf<uint16_t>({0xfc00, 0x001f}));
    EXPECT_EQ(decodeImage(dds, "a").pixels, (std::vector<u8vec4>{{255, 0, 0, 255}, {0, 0, 255, 0}}));
    EXPECT_TRUE(says(errorOf([&] { decodeImage(dds.substr(0, dds.size() - 1), "a"); }), "a: is cut short"));
}

}  // namespace
}  // namespace sightline::test
