#include "osg_graph.h"

#include <osg/BlendFunc>
#include <osg/CullFace>
#include <osg/Depth>
#include <osg/FrontFace>
#include <osg/Geometry>
#include <osg/MatrixTransform>
#include <osg/OcclusionQueryNode>
#include <osg/Program>
#include <osgUtil/Optimizer>

namespace sightline {
namespace {

// The arithmetic of the PLAIN variant of shaders/scene.vert and scene.frag.
constexpr const char* kVertexShader = R"(#version 120
uniform vec3 toSun;
varying vec4 gainAndAlpha;
void main() {
    gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex;
    float light = 0.3 + 0.7 * max(dot(normalize(gl_NormalMatrix * gl_Normal), toSun), 0.0);
    gainAndAlpha = vec4((gl_Color.rgb + 0.055) / 1.055 * pow(light, 1.0 / 2.4), gl_Color.a);
})";
constexpr const char* kFragmentShader = R"(#version 120
varying vec4 gainAndAlpha;
void main() { gl_FragColor = vec4(gainAndAlpha.rgb * 1.055 - 0.055, gainAndAlpha.a); })";

osg::ref_ptr<osg::StateSet> makeRootState() {
    const osg::ref_ptr<osg::Program> program = new osg::Program;
    program->addShader(new osg::Shader(osg::Shader::VERTEX, kVertexShader));
    program->addShader(new osg::Shader(osg::Shader::FRAGMENT, kFragmentShader));
    osg::ref_ptr<osg::StateSet> state = new osg::StateSet;
    state->setAttributeAndModes(program);
    state->setAttributeAndModes(new osg::CullFace);
    state->setMode(GL_DEPTH_TEST, osg::StateAttribute::ON);
    state->setRenderBinDetails(0, "SORT_FRONT_TO_BACK");
    return state;
}

osg::ref_ptr<osg::StateSet> makeBlendedState() {
    osg::ref_ptr<osg::StateSet> state = new osg::StateSet;
    state->setAttributeAndModes(new osg::BlendFunc);
    state->setAttributeAndModes(new osg::Depth(osg::Depth::LEQUAL, 0, 1, false));
    state->setRenderingHint(osg::StateSet::TRANSPARENT_BIN);
    return state;
}

/// One draw call for all the solid, or all the blended, triangles of a mesh. Null if it has none.
osg::ref_ptr<osg::Geometry> makeGeometry(const Scene& scene, const Mesh& mesh, bool blended) {
    const osg::ref_ptr<osg::Vec3Array> positions = new osg::Vec3Array;
    const osg::ref_ptr<osg::Vec3Array> normals = new osg::Vec3Array;
    const osg::ref_ptr<osg::Vec4ubArray> colours = new osg::Vec4ubArray;
    const osg::ref_ptr<osg::DrawElementsUInt> indices = new osg::DrawElementsUInt(GL_TRIANGLES);
    for (const SharedChunk& chunk : scene.chunksOf(mesh)) {
        for (const Cluster& cluster : chunk->clusters) {
            if ((scene.surfaces[cluster.surface].alphaMode == AlphaMode::Blend) != blended) continue;
            const auto base = static_cast<uint32_t>(positions->size());
            for (const uint32_t index :
                 std::span(chunk->indices).subspan(cluster.firstTriangle * 3, cluster.triangleCount * 3)) {
                indices->push_back(index - cluster.firstVertex + base);
            }
            for (uint32_t i = cluster.firstVertex; i < cluster.firstVertex + cluster.vertexCount; ++i) {
                const vec3 normal = vec3(chunk->attributes[i].normal) / 127.0f;
                const u8vec4& colour = chunk->attributes[i].colour;
                positions->push_back({chunk->positions[i].x, chunk->positions[i].y, chunk->positions[i].z});
                normals->push_back({normal.x, normal.y, normal.z});
                colours->push_back({colour.r, colour.g, colour.b, colour.a});
            }
        }
    }
    if (indices->empty()) return nullptr;

    colours->setNormalize(true);
    osg::ref_ptr<osg::Geometry> geometry = new osg::Geometry;
    geometry->setDataVariance(osg::Object::STATIC);
    geometry->setUseDisplayList(false);
    geometry->setUseVertexBufferObjects(true);
    geometry->setVertexArray(positions);
    geometry->setNormalArray(normals, osg::Array::BIND_PER_VERTEX);
    geometry->setColorArray(colours, osg::Array::BIND_PER_VERTEX);
    geometry->addPrimitiveSet(indices);
    return geometry;
}

std::vector<osg::ref_ptr<osg::Group>> makeMeshes(const Scene& scene) {
    const osg::ref_ptr<osg::StateSet> blendedState = makeBlendedState();
    std::vector<osg::ref_ptr<osg::Group>> meshes;
    for (const Mesh& mesh : scene.meshes) {
        meshes.emplace_back(new osg::Group);
        for (const bool blended : {false, true}) {
            const osg::ref_ptr<osg::Geometry> geometry = makeGeometry(scene, mesh, blended);
            if (!geometry) continue;
            if (blended) geometry->setStateSet(blendedState);
            meshes.back()->addChild(geometry);
        }
    }
    return meshes;
}

size_t trianglesBelow(osg::Node& node) {
    if (const osg::Geometry* geometry = node.asGeometry()) return geometry->getPrimitiveSet(0)->getNumIndices() / 3;
    size_t triangles = 0;
    for (unsigned i = 0; i < node.asGroup()->getNumChildren(); ++i)
        triangles += trianglesBelow(*node.asGroup()->getChild(i));
    return triangles;
}

/// Puts a query node over each child of the group, and so on down to the objects or to the groups that are small
/// enough.
void addQueries(osg::Group& group, const OsgQueries& queries) {
    for (unsigned i = 0; i < group.getNumChildren(); ++i) {
        const osg::ref_ptr<osg::Node> child = group.getChild(i);
        if (child->asTransform() == nullptr && trianglesBelow(*child) > queries.leafTriangles)
            addQueries(*child->asGroup(), queries);
        const osg::ref_ptr<osg::OcclusionQueryNode> query = new osg::OcclusionQueryNode;
        query->setVisibilityThreshold(0);  // By default it would hide what shows fewer than 500 pixels.
        query->setQueryFrameCount(queries.interval);
        query->addChild(child);
        group.setChild(i, query);
    }
}

}  // namespace

osg::ref_ptr<osg::Group> makeOsgGraph(const Scene& scene, const OsgQueries& queries) {
    const std::vector<osg::ref_ptr<osg::Group>> meshes = makeMeshes(scene);
    const osg::ref_ptr<osg::StateSet> mirroredState = new osg::StateSet;
    mirroredState->setAttribute(new osg::FrontFace(osg::FrontFace::CLOCKWISE));

    osg::ref_ptr<osg::Group> root = new osg::Group;
    scene.forEachPlacement([&](uint32_t mesh, uint32_t first) {
        const Instance& instance = scene.instances[first];
        const mat4 transform(instance.transform);
        const osg::ref_ptr<osg::MatrixTransform> object = new osg::MatrixTransform(osg::Matrix(&transform[0].x));
        object->setDataVariance(osg::Object::STATIC);
        if (instance.mirrored != 0) object->setStateSet(mirroredState);
        object->addChild(meshes[mesh]);
        root->addChild(object);
    });
    osgUtil::Optimizer().optimize(root, osgUtil::Optimizer::SPATIALIZE_GROUPS);
    if (queries.interval > 0) addQueries(*root, queries);
    root->setStateSet(makeRootState());
    return root;
}

}  // namespace sightline
