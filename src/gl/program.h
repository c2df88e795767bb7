#pragma once

#include <glad/gl.h>

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "geometry/math.h"

namespace sightline::gl {

/// A shader as the driver gets it: a file of shaders/ with its `#include "NAME"` lines expanded, after a version line
/// (330, or 430 for a .comp file) and a #define for each word of `defines`.
std::string shaderSource(std::string_view file, std::string_view defines);

// The binding points of the uniform blocks in shaders/frame.glsl and shaders/light.glsl, in every program that has
// them.
inline constexpr GLuint kFrameBlockBinding = 0;
inline constexpr GLuint kLightBlockBinding = 2;

/// A uniform's name as a template argument.
template <size_t Size>
struct UniformName {
    constexpr UniformName(const char (&name)[Size]) { std::copy_n(name, Size, text); }
    char text[Size]{};
};

/// A small number that stands for a uniform's name in every program.
size_t uniformNumber(std::string_view name);

class Program {
public:
    /// `files` are names in shaders/ with spaces between; each one's ending gives its stage. Throws GlError with the
    /// driver's log.
    explicit Program(std::string_view files, std::string_view defines = {});
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;
    ~Program();

    void use() const { glUseProgram(name_); }

    /// The program must be in use. A uniform that it lacks is passed over. Locations are found when it is linked.
    template <UniformName Name, typename Value>
    void set(const Value& value) const {
        static const size_t kNumber = uniformNumber(Name.text);
        if (kNumber < locations_.size()) upload(locations_[kNumber], value);
    }

private:
    static void upload(GLint location, int value) { glUniform1i(location, value); }
    static void upload(GLint location, uint32_t value) { glUniform1ui(location, value); }
    static void upload(GLint location, float value) { glUniform1f(location, value); }
    static void upload(GLint location, const ivec2& value) { glUniform2i(location, value.x, value.y); }
    static void upload(GLint location, const vec2& value) { glUniform2fv(location, 1, &value.x); }
    static void upload(GLint location, const vec3& value) { glUniform3fv(location, 1, &value.x); }
    static void upload(GLint location, const vec4& value) { glUniform4fv(location, 1, &value.x); }
    static void upload(GLint location, const mat4& value) { glUniformMatrix4fv(location, 1, GL_FALSE, &value[0].x); }
    static void upload(GLint location, std::span<const vec4> values) {
        glUniform4fv(location, static_cast<GLsizei>(values.size()), &values[0].x);
    }

    void findUniforms();

    std::vector<GLint> locations_;  ///< By uniformNumber(); -1 for those that it lacks.
    GLuint name_ = 0;
};

}  // namespace sightline::gl
