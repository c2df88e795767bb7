#pragma once

namespace sightline {

/// Lambdas as one visitor for std::visit. Unless one of them is generic, leaving out an alternative does not compile.
template <typename... Lambdas>
struct Overloaded : Lambdas... {
    using Lambdas::operator()...;
};

template <typename... Lambdas>
Overloaded(Lambdas...) -> Overloaded<Lambdas...>;

}  // namespace sightline
