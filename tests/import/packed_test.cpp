#include <fmt/format.h>
#include <zlib.h>

#include "models.h"

namespace sightline::test {
namespace {

using Files = std::vector<std::pair<std::string, std::string>>;

/// Negative `windowBits` give the bare data that a zip holds.
std::string deflated(std::string bytes, int windowBits) {
    z_stream stream{};
    deflateInit2(&stream, 6, Z_DEFLATED, windowBits, 8, Z_DEFAULT_STRATEGY);
    std::string out(bytes.size() + 1000, '\0');
    stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
    stream.avail_in = static_cast<uInt>(bytes.size());
    stream.next_out = reinterpret_cast<Bytef*>(out.data());
    stream.avail_out = static_cast<uInt>(out.size());
    deflate(&stream, Z_FINISH);
    out.resize(stream.total_out);
    deflateEnd(&stream);
    return out;
}

std::string gzipped(const std::string& bytes) {
    return deflated(bytes, MAX_WBITS + 16);
}

std::string little(uint64_t value, size_t size) {
    return bytesOf<uint64_t>({value}).substr(0, size);
}

/// With `claimed`, each file says that it has so many bytes.
std::string zipOf(const Files& files, uint64_t claimed = 0) {
    std::string data;
    std::string directory;
    for (const auto& [name, bytes] : files) {
        const std::string packed = deflated(bytes, -MAX_WBITS);
        const std::string facts =
            little(20, 4) + little(Z_DEFLATED, 6) +
            little(crc32(0, reinterpret_cast<const Bytef*>(bytes.data()), static_cast<uInt>(bytes.size())), 4) +
            little(packed.size(), 4) + little(claimed > 0 ? claimed : bytes.size(), 4) + little(name.size(), 4);
        directory +=
            fmt::format("PK\1\2{}{}{}{}{}", little(20, 2), facts, std::string(10, '\0'), little(data.size(), 4), name);
        data += fmt::format("PK\3\4{}{}{}", facts, name, packed);
    }
    return data + directory + "PK\5\6" + little(0, 4) + little(files.size(), 2) + little(files.size(), 2) +
           little(directory.size(), 4) + little(data.size(), 6);
}

std::string tarOf(const Files& files) {
    std::string tar;
    const auto add = [&](const std::string& name, const std::string& bytes, char type) {
        std::string header(512, '\0');
        name.copy(header.data(), 100);
        header.replace(124, 11, fmt::format("{:011o}", bytes.size()));
        header[156] = type;
        tar += header + bytes;
        tar.resize((tar.size() + 511) / 512 * 512);
    };
    for (const auto& [name, bytes] : files) {
        if (name.size() > 100) add("././@LongLink", name, 'L');
        add(name, bytes, '0');
    }
    return tar + std::string(1024, '\0');
}

class Packed : public ModelFiles {
protected:
    /// A model, and its texture in a neighbouring folder.
    static Files house(const std::string& folder) {
        return {{folder + "meshes/a.obj", std::string("mtllib a.mtl\nusemtl m\n") + kTriangleObj},
                {folder + "meshes/a.mtl", "newmtl m\nmap_Kd C:\\art\\T.png\n"},
                {folder + "materials/textures/t.png", pngOf({{1, 2, 3, 255}})},
                {"__MACOSX/._a.glb", "junk"},
                {folder + "readme.txt", "Enjoy"}};
    }

    static void expectTheHouse(const Model& model) {
        EXPECT_EQ(trianglesOf(model).size(), 1U);
        EXPECT_EQ(model.images.at(0).pixels.at(0), u8vec4(1, 2, 3, 255));
        EXPECT_TRUE(model.warnings.empty()) << model.warnings[0];
    }
};

TEST_F(Packed, AnArchiveOrAFolderOpensAsTheModelInIt) {
    expectTheHouse(read("a.ZIP", zipOf(house("Дом 1/"))));
    expectTheHouse(read("a.zip", zipOf(house("house\\"))));
    expectTheHouse(read("a.tar.gz", gzipped(tarOf(house(std::string(120, 'x') + "/")))));
    expectTheHouse(read("a.zip", zipOf({{"source/b.zip", zipOf({house("")[0], house("")[1]})},
                                        {"source/textures/t.png", house("")[2].second}})));
    for (const auto& [name, bytes] : house("")) write("house/" + name, bytes);
    expectTheHouse(importFile(folder_ / "house"));
    EXPECT_EQ(importFile(folder_ / "house/").name, "house");
    expectTheHouse(read("house/meshes/b.obj.gz", gzipped(house("")[0].second)));
}

TEST_F(Packed, AssimpReadsFromOneToo) {
    const std::string off = "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";
    EXPECT_EQ(areaOf(read("a.off.gz", gzipped(off))), 0.5);
    EXPECT_EQ(areaOf(read("a.zip", zipOf({{"a.off", off}}))), 0.5);
}

TEST_F(Packed, TheBestFormatIsChosenAndOtherModelsAreNamed) {
    const Model model = read("a.zip", zipOf({{"1.obj", kTriangleObj},
                                             {"2.obj", kTriangleObj},
                                             {"1.stl", "x"},
                                             {"1_collision.obj", "x"},
                                             {"car.ply", "x"}}));
    EXPECT_EQ(trianglesOf(model).size(), 2U);
    EXPECT_TRUE(warnsOnce(model, "left out 1 model in another format, such as \"car.ply\""));
    EXPECT_TRUE(says(refusal("a.zip", zipOf({{"a.txt", "x"}})), "a.zip: is an archive with no model in it"));
    EXPECT_TRUE(says(refusal("a.zip", zipOf({{"a.usdc", "x"}})), "a.zip/a.usdc: is a USD file"));
}

TEST_F(Packed, NothingIsWrittenWhateverTheNames) {
    const std::string file = write("in/a.zip", zipOf({{"../../a.obj", kTriangleObj}, {folder_ / "b.txt", "x"}}));
    EXPECT_EQ(trianglesOf(importFile(file)).size(), 1U);
    const std::filesystem::recursive_directory_iterator all(platform::toPath(folder_.path()));
    EXPECT_EQ(std::distance(begin(all), end(all)), 2);
}

TEST_F(Packed, OneThatIsTooLargeOrDamagedIsRefused) {
    EXPECT_TRUE(says(refusal("a.zip", zipOf({{"a.obj", "x"}, {"b.txt", "x"}}, 60'000'000)),
                     "a.zip: unpacks to 120 MB or more"));
    // Its last word admits to one part only.
    std::string bomb;
    for (const std::string part = gzipped(std::string(8'000'000, ' ')); bomb.size() < 25 * part.size();) bomb += part;
    EXPECT_TRUE(says(refusal("a.obj.gz", bomb), "the limit for an archive of its size"));

    const std::string zip = zipOf({{"a.obj", kTriangleObj}});
    EXPECT_TRUE(says(refusal("a.zip", zip.substr(0, zip.size() / 2)), "a.zip: is not a zip archive, or is cut short"));
    EXPECT_TRUE(says(refusal("a.zip", zipOf({{"a.obj", kTriangleObj}}, 20)), "a.zip/a.obj: is damaged"));
    EXPECT_TRUE(says(refusal("a.obj.gz", gzipped(kTriangleObj).substr(0, 30)), "cut short"));
    EXPECT_TRUE(says(refusal("a.obj", zip), "give it the extension .zip"));
}

}  // namespace
}  // namespace sightline::test
