// Small model files written on the spot, and plain views of what comes of them.
#pragma once

#include <gtest/gtest.h>

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "base/files.h"
#include "import/centres.h"
#include "import/image_file.h"
#include "import/import.h"
#include "platform/paths.h"
#include "support/files.h"

namespace sightline::test {

struct WorldTriangle {
    std::array<dvec3, 3> corners;
    std::array<ModelVertex, 3> vertices;
    Material material;

    /// Along the front's normal, as long as the area.
    dvec3 area() const { return glm::cross(corners[1] - corners[0], corners[2] - corners[0]) / 2.0; }
};

inline std::vector<WorldTriangle> trianglesOf(const Model& model) {
    std::vector<WorldTriangle> triangles;
    for (const ModelInstance& instance : model.instances) {
        const ModelMesh& mesh = model.meshes[instance.mesh];
        for (const ModelPart& part : mesh.parts) {
            for (size_t i = 0; part.topology == Topology::Triangles && i < part.indices.size(); ++i) {
                if (i % 3 == 0) triangles.push_back({{}, {}, model.materials[part.material]});
                const ModelVertex& vertex = triangles.back().vertices[i % 3] = mesh.vertices[part.indices[i]];
                triangles.back().corners[i % 3] = instance.transform * dvec4(vertex.position, 1);
            }
        }
    }
    return triangles;
}

inline Extent extentOf(const Model& model) {
    Extent extent;
    for (const ModelInstance& instance : model.instances) {
        for (const ModelVertex& vertex : model.meshes[instance.mesh].vertices)
            extent.add(instance.transform * dvec4(vertex.position, 1));
    }
    return extent;
}

inline testing::AssertionResult spans(const Model& model, const dvec3& min, const dvec3& max, double tolerance = 1e-3) {
    const Extent found = extentOf(model);
    if (glm::distance(found.min, min) + glm::distance(found.max, max) < tolerance) return testing::AssertionSuccess();
    return testing::AssertionFailure() << std::fixed << found.min.x << ", " << found.min.y << ", " << found.min.z
                                       << " to " << found.max.x << ", " << found.max.y << ", " << found.max.z;
}

inline double areaOf(const Model& model) {
    double area = 0;
    for (const WorldTriangle& triangle : trianglesOf(model)) area += glm::length(triangle.area());
    return area;
}

inline Model importFile(const std::string& file, const ImportOptions& options = {}) {
    Progress progress;
    return importModel({file}, options, progress);
}

/// The message of the FileError that `action` throws.
std::string errorOf(const auto& action) {
    try {
        action();
    } catch (const FileError& error) {
        return error.what();
    }
    return "no error";
}

inline testing::AssertionResult says(const std::string& text, const std::string& part) {
    if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "\"" << text << "\" lacks \"" << part << "\"";
}

inline testing::AssertionResult warnsOnce(const Model& model, const std::string& part) {
    if (model.warnings.size() == 1) return says(model.warnings[0], part);
    return testing::AssertionFailure() << testing::PrintToString(model.warnings);
}

template <typename T>
std::string bytesOf(const std::vector<T>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

inline std::string pngOf(std::vector<u8vec4> row) {
    const int width = static_cast<int>(row.size());
    return encodePng({"", width, 1, std::move(row)});
}

/// For ASCII text.
inline std::string widened(const std::string& text, size_t unitBytes, bool bigEndian) {
    std::string bytes(text.size() * unitBytes, '\0');
    for (size_t i = 0; i < text.size(); ++i) bytes[i * unitBytes + (bigEndian ? unitBytes - 1 : 0)] = text[i];
    return bytes;
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

/// The same ASCII text as different programs save it.
inline std::vector<std::string> savedForms(const std::string& text) {
    return {text,
            "\xef\xbb\xbf" + text,
            "\xff\xfe" + widened(replaced(text, "\n", "\r\n"), 2, false),
            "\xfe\xff" + widened(text, 2, true),
            widened(text, 2, false),
            widened(text, 4, true),
            replaced(text, "\n", "\r\n"),
            replaced(text, "\n", "\r"),
            replaced(text, "\n", "\r\r\n") + "\x1a",
            replaced(text, " ", "\t"),
            text.substr(0, text.size() - 1)};
}

inline constexpr const char* kTriangleObj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n";

class ModelFiles : public testing::Test {
protected:
    /// Makes the folders on the way too.
    std::string write(const std::string& name, const std::string& bytes) const {
        std::filesystem::create_directories(platform::toPath(folder_ / name).parent_path());
        writeFile(folder_ / name, bytes);
        return folder_ / name;
    }

    Model read(const std::string& name, const std::string& bytes) const { return importFile(write(name, bytes)); }

    std::string refusal(const std::string& name, const std::string& bytes) const {
        return errorOf([&] { read(name, bytes); });
    }

    /// An OBJ file whose two materials both name this texture.
    Model withTexture(const std::string& reference) const {
        write("m/a.mtl", "newmtl a\nmap_Kd " + reference + "\nnewmtl b\nmap_Kd " + reference + "\n");
        return read("m/a.obj", std::string("mtllib a.mtl\nusemtl a\n") + kTriangleObj + "usemtl b\nf 3 2 1\n");
    }

    TempFolder folder_;
};

}  // namespace sightline::test
