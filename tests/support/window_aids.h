// What the tests of the window share.
#pragma once

#include <string>
#include <vector>

#include "platform/process.h"
#include "support/shapes.h"

namespace sightline::test {

using Words = std::vector<std::string>;

inline bool mentions(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

/// What a command of the POSIX shell prints.
inline std::string outputOf(const std::string& command) {
    platform::Process shell({"sh", {"-c", command}});
    std::string text;
    while (shell.receive(text, std::chrono::seconds(1))) {
    }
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
