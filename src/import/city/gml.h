// Small helpers on GML. Elements go by their local names, since files bind the namespaces to any prefixes they like.
#pragma once

#include <string_view>
#include <vector>

#include <pugixml.hpp>

namespace sightline::city {

using Element = pugi::xml_node;

std::string_view nameOf(const Element& element);
Element childNamed(const Element& element, std::string_view name);
std::string_view attributeOf(const Element& element, std::string_view name);

/// The id that "#id" or "file.gml#id" means.
std::string_view idIn(std::string_view reference);

/// The numbers of an element's text, set apart by blanks or commas. Throws BadModel.
std::vector<double> numbersIn(const Element& element);

/// Calls `visit` for every element below `top`, in the file's order and without recursion.
template <typename Visitor>
void forEachBelow(const Element& top, const Visitor& visit) {
    for (Element at = top.first_child(); at;) {
        if (at.type() == pugi::node_element) visit(at);
        if (at.first_child()) {
            at = at.first_child();
            continue;
        }
        while (at != top && !at.next_sibling()) at = at.parent();
        at = at == top ? Element() : at.next_sibling();
    }
}

}  // namespace sightline::city
