#include "import/archive.h"

#include <cstring>
#include <type_traits>

#include "base/large_arrays.h"

namespace sightline {
namespace {

template <typename T>
concept Plain = std::is_trivially_copyable_v<T>;

/// Each struct is taken apart by a structured binding, so that adding a field to it without naming that field here
/// does not compile.
class Fields {
public:
    explicit Fields(Archive& archive) : archive_(archive) {}

    template <typename... T>
    void all(T&... values) {
        (one(values), ...);
    }

    void one(Scene& scene) {
        auto& [name, positions, looks, indices, clusters, meshes, instances, surfaces, images, lines, points, objects,
               owners, rooms, portals, origin, bounds, core, nearDistance, triangleCount, clusterCount, contentHash, up,
               metresPerUnit, cameras, tour, lighting, warnings] = scene;
        all(name, positions, looks, indices, clusters, meshes, instances, surfaces, images, lines, points, objects,
            owners, rooms, portals, origin, bounds, core, nearDistance, triangleCount, clusterCount, contentHash, up,
            metresPerUnit, cameras, tour, lighting, warnings);
    }

    void one(Draft& draft) {
        auto& [model, textures, up, metresPerUnit, floatPlacement] = draft;
        all(model, textures, up, metresPerUnit, floatPlacement);
    }

    void one(Evidence& evidence) {
        auto& [files, lookups] = evidence;
        all(files, lookups);
    }

private:
    void one(Model& model) {
        auto& [name, images, materials, meshes, instances, rooms, portals, up, metresPerUnit, cameras, tour, lighting,
               warnings] = model;
        all(name, images, materials, meshes, instances, rooms, portals, up, metresPerUnit, cameras, tour, lighting,
            warnings);
    }

    void one(Material& material) {
        auto& [name, colour, emission, image, wrapU, wrapV, nearest, alphaMode, cutoff, sidedness, unlit] = material;
        all(name, colour, emission, image, wrapU, wrapV, nearest, alphaMode, cutoff, sidedness, unlit);
    }

    void one(Image& image) { four(image); }
    void one(ModelInstance& instance) { four(instance); }
    void one(ModelMesh& mesh) { three(mesh); }
    void one(ModelPart& part) { three(part); }
    void one(ModelPortal& portal) { three(portal); }
    void one(AuthoredPortal& portal) { three(portal); }
    void one(Object& object) { three(object); }
    void one(DraftPicture& picture) { three(picture); }
    void one(Texture& texture) { three(texture); }
    void one(SourceLookup& lookup) { three(lookup); }

    void one(SourceFile& file) {
        auto& [path, stamp] = file;
        all(path, stamp);
    }

    void one(Path& path) {
        auto& [keys] = path;
        all(keys);
    }

    void three(auto& value) {
        auto& [a, b, c] = value;
        all(a, b, c);
    }

    void four(auto& value) {
        auto& [a, b, c, d] = value;
        all(a, b, c, d);
    }

    template <Plain T>
    void one(T& value) {
        archive_.move(&value, sizeof(T));
    }

    void one(std::string& text) { block(text); }

    template <typename T>
    void one(std::vector<T>& items) {
        if constexpr (Plain<T>) {
            block(items);
        } else {
            uint64_t count = items.size();
            one(count);
            archive_.expect(count, 1);
            for (uint64_t i = 0; i < count; ++i) one(archive_.reading() ? items.emplace_back() : items[i]);
        }
    }

    void block(auto& items) {
        uint64_t count = items.size();
        one(count);
        archive_.expect(count, sizeof(items[0]));
        if (archive_.reading()) makeRoom(items, count);
        items.resize(count);
        archive_.move(items.data(), count * sizeof(items[0]));
    }

    Archive& archive_;
};

}  // namespace

Archive Archive::appendingTo(std::string& bytes) {
    return writer([&bytes](void* data, size_t size) { bytes.append(static_cast<const char*>(data), size); });
}

Archive Archive::readingFrom(std::string_view bytes) {
    const auto read = [next = bytes.data()](void* data, size_t size) mutable {
        std::memcpy(data, next, size);
        next += size;
    };
    return reader(read, bytes.size());
}

void Archive::move(void* data, size_t size) {
    if (size == 0) return;
    expect(size, 1);
    if (reading_) left_ -= size;
    mover_(data, size);
}

void Archive::expect(uint64_t count, size_t itemSize) const {
    if (reading_ && count > left_ / itemSize) throw BadModel("its data is cut short");
}

void transfer(Archive& archive, Evidence& evidence) {
    Fields(archive).one(evidence);
}

void transfer(Archive& archive, Draft& draft) {
    Fields(archive).one(draft);
}

void transfer(Archive& archive, Scene& scene) {
    Fields(archive).one(scene);
}

}  // namespace sightline
