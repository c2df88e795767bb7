// Triangles seen as a draughtsman sees a model: which of their edges are worth a line, and which bound a sheet.
#pragma once

#include <optional>

#include "views/hidden/facet_tree.h"

namespace sightline {

/// Depths that differ by less than this share are taken to touch.
inline constexpr double kTouchingDepth = 5e-5;

/// What a line a + t (b - a) has inside a facet on the screen: where it enters, and where it leaves.
struct Chord {
    std::array<double, 2> t;
    std::array<double, 2> depth;  ///< Of the facet.
    std::array<uint8_t, 2> edge;

    double depthAt(double at) const { return depth[0] + (depth[1] - depth[0]) * (at - t[0]) / (t[1] - t[0]); }
};

std::optional<Chord> chordOf(const Facet& facet, const dvec2& a, const dvec2& b);

struct ModelLine {
    dvec3 a;
    dvec3 b;
    bool outline = false;  ///< All its faces lie to one side on the screen.

    /// The faces to its left and right, or kNone. Where one of them goes on across the line, in some triangle that does
    /// not share this edge, the line is only a seam.
    std::array<uint32_t, 2> faces{kNone, kNone};
};

class LineModel {
public:
    /// Good for the region from `low` to `high`, which must have all its facets here.
    LineModel(const World& world, const Projector& projector, std::vector<Facet> facets, const dvec2& low,
              const dvec2& high, bool everyEdge);

    /// Outlines, creases, borders between colours, and where faces pierce each other.
    const std::vector<ModelLine>& lines() const { return lines_; }
    const Facet& facet(uint32_t index) const { return facets_[index]; }
    const FacetTree& tree() const { return tree_; }

    /// Whether the number of opaque faces changes across an edge of a facet.
    bool isContour(uint32_t facet, uint8_t edge) const { return (traits_[facet].contours >> edge & 1) != 0; }

    /// Whether two facets are too much alike for a line between them.
    bool alike(uint32_t a, uint32_t b) const;

private:
    struct Traits {
        vec3 normal;
        ivec3 darkest;  ///< Of the corners, in each channel.
        ivec3 brightest;
        uint32_t surface;
        uint8_t contours = 0;
    };

    /// One facet's use of an edge.
    struct Use {
        uint64_t key;
        uint32_t facet;
        uint8_t edge;
        bool reversed;  ///< The facet lies to the right.
    };

    void findEdges(bool everyEdge);
    void addEdge(std::span<const Use> uses, bool everyEdge);
    void findPiercings();
    void addPiercing(const Facet& first, const Facet& second);

    std::vector<Facet> facets_;
    FacetTree tree_;
    std::vector<Traits> traits_;
    std::vector<ModelLine> lines_;
};

}  // namespace sightline
