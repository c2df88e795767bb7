#pragma once

#include <glad/gl.h>

#include <string>
#include <string_view>

#include "geometry/math.h"

namespace sightline::gl {

/// A shader as the driver gets it: a file of shaders/ with its `#include "NAME"` lines expanded, after a version line
/// (330, or 430 for a .comp file) and a #define for each word of `defines`.
std::string shaderSource(std::string_view file, std::string_view defines);

/// The binding point of the uniform block `FrameBlock` (shaders/frame.glsl), in every program that has it.
inline constexpr GLuint kFrameBlockBinding = 0;

class Program {
public:
    /// `files` are names in shaders/ with spaces between; each one's ending gives its stage. Throws GlError with the
    /// driver's log.
    explicit Program(std::string_view files, std::string_view defines = {});
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;
    ~Program();

    void use() const { glUseProgram(name_); }

    // The program must be in use. A uniform that it lacks is passed over.
    void set(const char* name, int value) const { glUniform1i(location(name), value); }
    void set(const char* name, uint32_t value) const { glUniform1ui(location(name), value); }
    void set(const char* name, float value) const { glUniform1f(location(name), value); }
    void set(const char* name, const ivec2& value) const { glUniform2i(location(name), value.x, value.y); }
    void set(const char* name, const vec2& value) const { glUniform2fv(location(name), 1, &value.x); }
    void set(const char* name, const vec3& value) const { glUniform3fv(location(name), 1, &value.x); }
    void set(const char* name, const vec4& value) const { glUniform4fv(location(name), 1, &value.x); }
    void set(const char* name, const mat4& value) const {
        glUniformMatrix4fv(location(name), 1, GL_FALSE, &value[0].x);
    }

private:
    GLint location(const char* name) const { return glGetUniformLocation(name_, name); }

    GLuint name_ = 0;
};

}  // namespace sightline::gl
