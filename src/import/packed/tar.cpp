// POSIX ustar, with the long names of pax and of GNU tar. Links and devices are passed over.
#include <algorithm>
#include <charconv>

#include "import/file_limits.h"
#include "import/packed/package.h"

namespace sightline {
namespace {

constexpr size_t kTarBlock = 512;

std::string_view untilZero(std::string_view field) {
    return field.substr(0, field.find('\0'));
}

uint64_t octalIn(std::string_view field) {
    field.remove_prefix(std::min(field.size(), field.find_first_not_of(' ')));
    uint64_t value = 0;
    if (std::from_chars(field.data(), field.data() + field.size(), value, 8).ec != std::errc()) {
        throw BadModel("is not a tar archive, or is damaged");
    }
    return value;
}

/// From records of the form "LENGTH path=NAME\n".
std::string_view pathInPaxHeader(std::string_view records) {
    constexpr std::string_view kKey = " path=";
    const size_t key = records.find(kKey);
    if (key == std::string_view::npos) return {};
    records.remove_prefix(key + kKey.size());
    return records.substr(0, records.find('\n'));
}

std::string nameInHeader(std::string_view header) {
    const std::string_view folder =
        header.substr(257, 6) == std::string_view("ustar\0", 6) ? header.substr(345, 155) : "";
    return std::string(untilZero(folder)).append("/").append(untilZero(header.substr(0, 100)));
}

class Tar : public Package {
public:
    explicit Tar(std::string bytes) : bytes_(std::move(bytes)) {
        const std::string_view all = bytes_;
        std::string_view longName;
        for (size_t at = 0; at + kTarBlock <= all.size() && all[at] != '\0';) {
            const std::string_view header = all.substr(at, kTarBlock);
            const uint64_t size = octalIn(header.substr(124, 12));
            at += kTarBlock;
            if (size > all.size() - at) throw BadModel("is a tar archive that is cut short");
            const std::string_view contents = all.substr(at, size);
            const char type = header[156];
            if (type == '0' || type == '\0') add(longName.empty() ? nameInHeader(header) : longName, {size, at});
            longName = type == 'L' ? untilZero(contents) : type == 'x' ? pathInPaxHeader(contents) : "";
            at += (size + kTarBlock - 1) / kTarBlock * kTarBlock;
        }
    }

    std::string read(const Entry& entry, uint64_t most) override {
        return bytes_.substr(entry.offset, std::min(entry.size, most));
    }

private:
    std::string bytes_;
};

}  // namespace

std::unique_ptr<Package> openTar(std::string bytes) {
    return std::make_unique<Tar>(std::move(bytes));
}

}  // namespace sightline
