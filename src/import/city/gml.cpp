#include "import/city/gml.h"

#include <algorithm>

#include "import/file_limits.h"
#include "import/line_reader.h"
#include "import/text.h"

namespace sightline::city {
namespace {

std::string_view withoutPrefix(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

}  // namespace

std::string_view nameOf(const Element& element) {
    return withoutPrefix(element.name());
}

Element childNamed(const Element& element, std::string_view name) {
    return element.find_child([&](const Element& child) { return nameOf(child) == name; });
}

std::string_view attributeOf(const Element& element, std::string_view name) {
    return element.find_attribute([&](const pugi::xml_attribute& one) { return withoutPrefix(one.name()) == name; })
        .value();
}

std::string_view idIn(std::string_view reference) {
    return trimmed(reference.substr(reference.rfind('#') + 1));
}

std::vector<double> numbersIn(const Element& element) {
    // Only the old <coordinates> has commas between numbers. Elsewhere one would be a decimal comma.
    const bool commas = nameOf(element) == "coordinates";
    const auto isSeparator = [commas](char c) { return c == ' ' || c == '\n' || c == '\t' || (commas && c == ','); };
    const std::string_view text = element.child_value();
    std::vector<double> numbers;
    for (auto at = std::ranges::find_if_not(text, isSeparator); at != text.end();) {
        const auto end = std::find_if(at, text.end(), isSeparator);
        const std::string_view word(at, end);
        const std::optional<double> number = parseNumber(word);
        if (!number) {
            throw BadModel(std::string("its ") + std::string(nameOf(element)) + " has " + excerpt(word) +
                           (hasDecimalComma(word) ? ", with a decimal comma" : ", which is not a number"));
        }
        numbers.push_back(*number);
        at = std::find_if_not(end, text.end(), isSeparator);
    }
    return numbers;
}

}  // namespace sightline::city
