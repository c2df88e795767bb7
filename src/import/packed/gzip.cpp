#include "import/packed/gzip.h"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <cstring>

#include "import/file_limits.h"
#include "platform/machine.h"

namespace sightline {
namespace {

class Inflater {
public:
    explicit Inflater(std::string_view bytes) : unread_(bytes) {
        constexpr int kWithGzipHeader = MAX_WBITS + 16;
        if (inflateInit2(&stream_, kWithGzipHeader) != Z_OK) throw std::bad_alloc();
    }
    Inflater(const Inflater&) = delete;
    Inflater& operator=(const Inflater&) = delete;
    ~Inflater() { inflateEnd(&stream_); }

    /// Appends at most `room` bytes, and returns zlib's status.
    int more(std::string& out, uInt room) {
        const size_t start = out.size();
        out.resize(start + room);
        const auto offered = static_cast<uInt>(std::min<size_t>(unread_.size(), 1 << 30));
        stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(unread_.data()));
        stream_.avail_in = offered;
        stream_.next_out = reinterpret_cast<Bytef*>(out.data() + start);
        stream_.avail_out = room;
        const int status = inflate(&stream_, Z_NO_FLUSH);
        unread_.remove_prefix(offered - stream_.avail_in);
        out.erase(out.size() - stream_.avail_out);
        // Several gzip files in a row are one.
        return status == Z_STREAM_END && isGzip(unread_) ? inflateReset(&stream_) : status;
    }

private:
    std::string_view unread_;
    z_stream stream_{};
};

}  // namespace

void checkUnpacking(uint64_t unpacked, uint64_t onDisk) {
    const uint64_t limit = std::min(kMaxFileBytes, kFreeUnpackingBytes + kMaxUnpackingRatio * onDisk);
    if (unpacked <= limit) return;
    throw PastLimit(fmt::format("unpacks to {} MB or more; the limit for an archive of its size is {} MB",
                                unpacked / 1'000'000, limit / 1'000'000));
}

bool isGzip(std::string_view bytes) {
    return bytes.starts_with("\x1f\x8b\x08");
}

std::string gunzip(std::string_view bytes, uint64_t onDisk) {
    constexpr uInt kPieceBytes = 1 << 16;
    // The last word is the size, modulo 4 GB. It may lie, and in a file that is cut short it is noise.
    uint32_t stated = 0;
    if (bytes.size() >= sizeof stated) std::memcpy(&stated, bytes.data() + bytes.size() - sizeof stated, sizeof stated);
    constexpr uint64_t kBestDeflateRatio = 1032;
    const bool believable = stated <= kBestDeflateRatio * bytes.size();
    try {
        if (believable) checkUnpacking(stated, onDisk);
    } catch (const PastLimit& error) {
        throw PastLimit(std::string("is cut short, or ") + error.what());
    }

    const uint64_t memory = platform::usableMemory();
    Inflater inflater(bytes);
    std::string out;
    if (believable) out.reserve(size_t{stated} + kPieceBytes);
    for (int status = Z_OK; status != Z_STREAM_END;) {
        status = inflater.more(out, kPieceBytes);
        if (status == Z_BUF_ERROR) throw BadModel("is gzip data that is cut short");
        if (status != Z_OK && status != Z_STREAM_END) throw BadModel("is damaged gzip data");
        checkUnpacking(out.size(), onDisk);
        if (out.size() > memory / 2) throw PastLimit("unpacks to more than the memory that there is");
    }
    return out;
}

std::string gunzipStart(std::string_view bytes, size_t size) {
    std::string out;
    Inflater(bytes).more(out, static_cast<uInt>(size));
    return out;
}

}  // namespace sightline
