// What the tests of the window share.
#pragma once

#include <cstdio>
#include <string>
#include <vector>

#include "support/shapes.h"

namespace sightline::test {

using Words = std::vector<std::string>;

inline bool mentions(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

/// What a shell command prints.
inline std::string outputOf(const std::string& command) {
    std::string text;
    FILE* pipe = ::popen(command.c_str(), "r");
    for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;) text.push_back(static_cast<char>(letter));
    ::pclose(pipe);
    return text;
}

/// From the origin down -Z: a wall, a ball that it hides, and a ball behind the camera.
inline Model wallAndBalls() {
    Model model;
    addBox(model, {-8, -8, -11}, {8, 8, -10});
    model.instances.back().name = "%s%n##wall";
    addBall(model, {0, 0, -20}, 3, 32);
    addBall(model, {4, 0, 10}, 3, 32);
    return model;
}

}  // namespace sightline::test
