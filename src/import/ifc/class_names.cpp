#include "import/ifc/class_names.h"

#include "import/text.h"

namespace sightline::ifc {
namespace {

/// The words that can follow another in the name of a product's class.
constexpr std::string_view kLaterWords =
    "accessory air anchor appliance assembly bar beam box carrier case chamber compressor conduit control controller "
    "conversion cooler device distribution element equipment exchanger fastener feature fill fitting fixture flight "
    "foundation furniture generator heater heat instrument member mesh moving part point proxy recovery segment "
    "soil standard storage stratum suppression terminal tower treatment unit visual wall ";

}  // namespace

std::string classNameOf(std::string_view capitals) {
    constexpr size_t kPrefix = 3;
    constexpr size_t kShortestFirstWord = 3;
    constexpr size_t kLongestName = 64;
    const std::string lower = lowerAscii(capitals.substr(0, kLongestName));
    std::string name = lower;
    const auto capitalise = [&](size_t at) {
        if (at < name.size()) name[at] = capitals[at];
    };
    capitalise(0);
    capitalise(kPrefix);
    // Words come off the end, so that the "air" in IfcStair is not taken for one.
    for (size_t end = lower.size(), start = kPrefix + kShortestFirstWord; start < end; ++start) {
        const size_t at = kLaterWords.find(lower.substr(start, end - start) + ' ');
        if (at == std::string_view::npos || (at > 0 && kLaterWords[at - 1] != ' ')) continue;
        capitalise(start);
        end = start;
        start = kPrefix + kShortestFirstWord - 1;
    }
    return name;
}

}  // namespace sightline::ifc
