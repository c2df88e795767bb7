#pragma once

#include <initializer_list>
#include <map>
#include <memory>
#include <string_view>

#include "gl/program.h"
#include "gl/target.h"

namespace sightline {

/// Runs fragment shaders over the colours of whole targets. Each is compiled on first use.
class ScreenPasses {
public:
    using Defines = std::initializer_list<std::pair<std::string_view, bool>>;

    /// Makes a shader the one for run(). Its name must be a literal, and its defines always the same in one order.
    const gl::Program& use(std::string_view fragment, Defines defines = {});

    /// In the current blending state. The shader may read the target's depth.
    void run(const gl::Target& target) const;

private:
    std::map<std::pair<std::string_view, uint32_t>, std::unique_ptr<gl::Program>> programs_;
    gl::Framebuffer withoutDepth_;
    gl::VertexArray noAttributes_;
};

}  // namespace sightline
