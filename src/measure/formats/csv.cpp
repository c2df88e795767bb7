// RFC 4180, with line feeds.
#include <fmt/format.h>

#include "base/words.h"
#include "measure/formats/formats.h"

namespace sightline {
namespace {

/// A spreadsheet runs a cell that starts like a formula, even in quotes; an apostrophe keeps it text.
std::string textCell(std::string_view text) {
    const std::string clean = printable(text);
    const size_t start = clean.find_first_not_of(' ');
    const bool formula = start != std::string::npos && std::string_view("=+-@").find(clean[start]) != std::string::npos;
    std::string cell = formula ? "\"'" : "\"";
    for (const char letter : clean) cell.append(letter == '"' ? 2 : 1, letter);
    return cell + '"';
}

std::string rowOf(const Report& report, const RunResult& run, size_t index) {
    const FrameRecord& frame = run.frames[index];
    const auto mean = [&](uint64_t total) { return fmt::format(",{:.12g}", frame.perPlay(total)); };
    std::string row = fmt::format("{},{},{},{:.4f},{:.4f}", textCell(report.scene.name), textCell(run.pipeline), index,
                                  frame.meanMs(), frame.cullMs.value());
    row += mean(frame.counts.trianglesDrawn);
    row += report.visible.empty() ? "," : fmt::format(",{}", report.visible[index]);
    for (const Stage stage : kStages) row += mean(frame.counts.trianglesCulled[stage]);
    for (const uint64_t total : {frame.counts.clustersDrawn, frame.counts.planeTests, frame.counts.draws,
                                 frame.counts.queries, frame.counts.waits}) {
        row += mean(total);
    }
    row += report.checked ? fmt::format(",{},{}", frame.wrongPixels, frame.crackPixels) : ",,";
    return row + fmt::format(",{}\n", kReportFormat);
}

}  // namespace

std::string reportAsCsv(const Report& report) {
    std::string text = "scene,pipeline,frame,frame_ms,cull_ms,triangles_drawn,triangles_visible";
    for (const Stage stage : kStages) text += fmt::format(",culled_{}", stageName(stage));
    text += ",clusters_drawn,plane_tests,draws,queries,waits,wrong_pixels,crack_pixels,format\n";
    for (const RunResult& run : report.runs) {
        for (size_t frame = 0; frame < run.frames.size(); ++frame) text += rowOf(report, run, frame);
    }
    return text;
}

}  // namespace sightline
