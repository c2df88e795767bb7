#include <unzip.h>

#include <algorithm>
#include <vector>

#include "import/file_limits.h"
#include "import/packed/gzip.h"
#include "import/packed/package.h"

namespace sightline {
namespace {

/// Lets minizip read a std::istream, which is a file or an archive within another.
zlib_filefunc64_def streamFunctions(std::istream& source) {
    zlib_filefunc64_def functions{};
    functions.opaque = &source;
    functions.zopen64_file = [](voidpf opaque, const void*, int) { return opaque; };
    functions.zread_file = [](voidpf opaque, voidpf, void* data, uLong size) {
        std::istream& stream = *static_cast<std::istream*>(opaque);
        const auto got = static_cast<uLong>(stream.read(static_cast<char*>(data), size).gcount());
        stream.clear();
        return got;
    };
    functions.ztell64_file = [](voidpf opaque, voidpf) {
        return static_cast<ZPOS64_T>(static_cast<std::istream*>(opaque)->tellg());
    };
    functions.zseek64_file = [](voidpf opaque, voidpf, ZPOS64_T offset, int origin) {
        std::istream& stream = *static_cast<std::istream*>(opaque);
        stream.clear();
        stream.seekg(static_cast<std::streamoff>(offset), origin == ZLIB_FILEFUNC_SEEK_SET   ? std::ios::beg
                                                          : origin == ZLIB_FILEFUNC_SEEK_CUR ? std::ios::cur
                                                                                             : std::ios::end);
        return stream.fail() ? -1L : 0L;
    };
    functions.zclose_file = functions.zerror_file = [](voidpf, voidpf) { return 0; };
    return functions;
}

class Zip : public Package {
public:
    Zip(std::unique_ptr<std::istream> stream, uint64_t onDisk) : stream_(std::move(stream)) {
        zlib_filefunc64_def functions = streamFunctions(*stream_);
        zip_.reset(unzOpen2_64("", &functions));
        if (!zip_) throw BadModel("is not a zip archive, or is cut short");
        list(onDisk);
    }

    std::string read(const Entry& entry, uint64_t most) override {
        open(entry);
        // It grows as the data comes, since the size may be a lie.
        constexpr uint64_t kPieceBytes = 1 << 24;
        const uint64_t wanted = std::min(entry.size, most);
        std::string bytes;
        while (bytes.size() < wanted) {
            const auto piece = static_cast<int>(std::min(kPieceBytes, wanted - bytes.size()));
            bytes.resize(bytes.size() + piece);
            if (unzReadCurrentFile(zip_.get(), bytes.data() + bytes.size() - piece, piece) != piece) failOnDamage();
        }
        if (unzCloseCurrentFile(zip_.get()) != UNZ_OK) failOnDamage();
        return bytes;
    }

private:
    [[noreturn]] static void failOnDamage() { throw BadModel("is damaged within its archive"); }

    void list(uint64_t onDisk) {
        constexpr size_t kLongestName = 0xffff;
        std::vector<char> name(kLongestName + 1);
        uint64_t total = 0;
        uint64_t count = 0;
        int status = unzGoToFirstFile(zip_.get());
        for (; status == UNZ_OK; status = unzGoToNextFile(zip_.get())) {
            unz_file_info64 info{};
            unz64_file_pos place{};
            status = unzGetCurrentFileInfo64(zip_.get(), &info, name.data(), static_cast<uLong>(name.size()), nullptr,
                                             0, nullptr, 0);
            if (status != UNZ_OK || unzGetFilePos64(zip_.get(), &place) != UNZ_OK) break;
            checkLimit(++count, kMaxListedFiles, "files");
            checkUnpacking(info.uncompressed_size, onDisk);  // First, so that the sum cannot overflow.
            checkUnpacking(total += info.uncompressed_size, onDisk);
            add({name.data(), info.size_filename},
                {info.uncompressed_size, place.pos_in_zip_directory, place.num_of_file});
        }
        if (status != UNZ_END_OF_LIST_OF_FILE && count > 0) throw BadModel("is a damaged zip archive");
    }

    void open(const Entry& entry) {
        const unz64_file_pos place{entry.offset, entry.number};
        unz_file_info64 info{};
        if (unzGoToFilePos64(zip_.get(), &place) != UNZ_OK ||
            unzGetCurrentFileInfo64(zip_.get(), &info, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK) {
            failOnDamage();
        }
        if ((info.flag & 1) != 0) throw BadModel("needs a password; unpack the archive first");
        if (info.compression_method != 0 && info.compression_method != Z_DEFLATED) {
            throw BadModel("is packed by another method than Deflate; unpack the archive first");
        }
        if (unzOpenCurrentFile(zip_.get()) != UNZ_OK) failOnDamage();
    }

    std::unique_ptr<std::istream> stream_;
    std::unique_ptr<void, int (*)(unzFile)> zip_{nullptr, unzClose};
};

}  // namespace

std::unique_ptr<Package> openZip(std::unique_ptr<std::istream> stream, uint64_t onDisk) {
    return std::make_unique<Zip>(std::move(stream), onDisk);
}

}  // namespace sightline
