// Each technique's folder adds its own rows to a table, in its rows.cpp.
#pragma once

#include "culling/technique_table.h"

namespace sightline {

/// Whether a filter goes on from clusters to their triangles. A Pipeline settles Auto, since it knows the driver.
enum class SingleTriangles : uint8_t { Auto, On, Off };

using TechniqueMaker = std::unique_ptr<Technique> (*)(const TechniqueContext&);

// These need no OpenGL, and are in the library sightline_techniques.
void addFrustumRows(Table& table);
void addCellsRows(Table& table);
void addDetailRows(Table& table);
void addBackfaceRows(Table& table);
void addHorizonRows(Table& table);
void addRasterRows(Table& table);
void addPrepassRows(Table& table);

/// With makeLod(), no samples are counted, and lod-select=samples chooses as lod-select=area does.
std::unique_ptr<Technique> makeLod(const TechniqueContext& context);
void addLodRows(Table& table, TechniqueMaker make = makeLod);

// These ask the GPU, and are in sightline_techniques_gl.
std::unique_ptr<Technique> makeLodWithSamples(const TechniqueContext& context);
void addQueriesRows(Table& table);
void addChcRows(Table& table);
void addHizRows(Table& table);
void addGpuRows(Table& table);
void addHomRows(Table& table);
void addVobRows(Table& table);

}  // namespace sightline
