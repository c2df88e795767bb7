#include "gl/program.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "base/error.h"
#include "gl/driver.h"

namespace sightline::gl {
namespace {

struct EmbeddedFile {
    std::string_view name;
    std::string_view text;
};

constexpr EmbeddedFile kShaders[] = {
#include "shaders.inc"
};

/// Takes the text up to the next separator off the front of `text`.
std::string_view takeUntil(std::string_view& text, char separator) {
    const std::string_view piece = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(text.size(), piece.size() + 1));
    return piece;
}

void appendFile(std::string_view name, std::string& source) {
    const EmbeddedFile* file = std::ranges::find(kShaders, name, &EmbeddedFile::name);
    if (file == std::end(kShaders)) throw std::logic_error("there is no shader " + std::string(name));
    for (std::string_view rest = file->text; !rest.empty();) {
        std::string_view line = takeUntil(rest, '\n');
        if (line.starts_with("#include \"")) {
            takeUntil(line, '"');
            appendFile(takeUntil(line, '"'), source);
        } else {
            source.append(line).push_back('\n');
        }
    }
}

GLenum stageOf(std::string_view file) {
    if (file.ends_with(".vert")) return GL_VERTEX_SHADER;
    if (file.ends_with(".geom")) return GL_GEOMETRY_SHADER;
    return file.ends_with(".comp") ? GL_COMPUTE_SHADER : GL_FRAGMENT_SHADER;
}

}  // namespace

std::string shaderSource(std::string_view file, std::string_view defines) {
    std::string source = file.ends_with(".comp") ? "#version 430 core\n" : "#version 330 core\n";
    if (driver().clipControl) source += "#define CLIP_CONTROL\n";
    if (driver().software) source += "#define SOFTWARE_DRIVER\n";
    while (!defines.empty()) {
        const std::string_view word = takeUntil(defines, ' ');
        if (!word.empty()) source.append("#define ").append(word).push_back('\n');
    }
    appendFile(file, source);
    return source;
}

size_t uniformNumber(std::string_view name) {
    static std::vector<std::string> names;
    const auto number = static_cast<size_t>(std::ranges::find(names, name) - names.begin());
    if (number == names.size()) names.emplace_back(name);
    return number;
}

Program::Program(std::string_view files, std::string_view defines) : name_(glCreateProgram()) {
    std::array<char, 4096> log{};
    std::string report;
    while (!files.empty()) {
        const std::string_view file = takeUntil(files, ' ');
        const std::string source = shaderSource(file, defines);
        const char* text = source.c_str();
        const GLuint shader = glCreateShader(stageOf(file));
        glShaderSource(shader, 1, &text, nullptr);
        glCompileShader(shader);
        glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
        report.append(file).append(": ").append(log.data()).push_back('\n');
        glAttachShader(name_, shader);
        glDeleteShader(shader);
    }
    glLinkProgram(name_);
    GLint linked = GL_FALSE;
    glGetProgramiv(name_, GL_LINK_STATUS, &linked);
    if (linked == GL_FALSE) {
        glGetProgramInfoLog(name_, log.size(), nullptr, log.data());
        glDeleteProgram(name_);
        throw GlError("the OpenGL driver refused a shader:\n" + report + log.data());
    }
    for (const auto& [name, binding] :
         {std::pair("FrameBlock", kFrameBlockBinding), {"LightBlock", kLightBlockBinding}}) {
        const GLuint block = glGetUniformBlockIndex(name_, name);
        if (block != GL_INVALID_INDEX) glUniformBlockBinding(name_, block, binding);
    }
    findUniforms();
}

void Program::findUniforms() {
    GLint count = 0;
    glGetProgramiv(name_, GL_ACTIVE_UNIFORMS, &count);
    for (GLint index = 0; index < count; ++index) {
        std::array<char, 256> name{};
        glGetActiveUniformName(name_, index, name.size(), nullptr, name.data());
        const GLint location = glGetUniformLocation(name_, name.data());
        if (location < 0) continue;  // It is in a block.
        const size_t number = uniformNumber(name.data());
        locations_.resize(std::max(locations_.size(), number + 1), -1);
        locations_[number] = location;
    }
}

Program::~Program() {
    glDeleteProgram(name_);
}

}  // namespace sightline::gl
