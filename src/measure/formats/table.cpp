#include "measure/formats/table.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/words.h"
#include "measure/formats/formats.h"

namespace sightline {
namespace {

using Cells = std::vector<std::pair<std::string, std::string>>;

/// Each figure of a run, under its heading.
Cells cellsOf(const Report& report, const RunResult& run) {
    Cells cells = {{"pipeline", printable(run.pipeline) + (run.exact ? "" : " (lossy)")}};
    if (report.repeats > 0) {
        const TimeSummary times = run.times();
        cells.emplace_back("mean ms", fmt::format("{:.2f}", times.mean));
        if (report.repeats > 1) cells.emplace_back("spread", fmt::format("{:.0f}%", 100 * times.spread));
        cells.emplace_back("p95", fmt::format("{:.2f}", times.p95));
        cells.emplace_back("cull", fmt::format("{:.2f}", run.cullMs()));
        if (report.quality.perPixel()) cells.emplace_back("effects", fmt::format("{:.2f}", run.effectsMs()));
        if (report.oracleMs) cells.emplace_back("/ oracle", asRatio(report.timeOverOracle(run)));
    }
    if (report.streamed) {
        const auto text = [&](const Mean& ms) { return run.oracle ? "-" : fmt::format("{:.2f}", ms.value()); };
        cells.emplace_back("in flight", text(run.throughput.frameMs));
        cells.emplace_back("CPU", text(run.throughput.cpuMs));
        cells.emplace_back("GPU", text(run.throughput.gpuMs));
    }
    const Counts totals = run.totals();
    cells.emplace_back("triangles", withCommas(run.perFrame(totals.trianglesDrawn)));
    if (!report.visible.empty()) cells.emplace_back("/ visible", asRatio(report.drawnOverVisible(run)));
    if (report.quality.perPixel())
        cells.emplace_back("in shadow maps", withCommas(run.perFrame(run.shadowTotals().trianglesDrawn)));
    cells.emplace_back("draws", withCommas(run.perFrame(totals.draws)));
    cells.emplace_back("queries", withCommas(run.perFrame(totals.queries)));
    cells.emplace_back("waits", withCommas(run.perFrame(totals.waits)));
    if (report.checked) {
        cells.emplace_back("wrong px", withCommas(static_cast<double>(run.wrongPixels())));
        cells.emplace_back("cracks", withCommas(static_cast<double>(run.crackPixels())));
    }
    return cells;
}

std::string errorNote(const RunResult& run, const ColourError& error) {
    const std::optional<double> psnr = error.psnr();
    return fmt::format("{} is lossy: {} in {}, {}, largest change between two frames {:.2f} of 255.",
                       printable(run.pipeline), counted(run.wrongPixels(), "wrong pixel"),
                       counted(run.wrongFrames(), "frame"),
                       psnr ? fmt::format("PSNR {:.1f} dB", *psnr) : "no error in colour", error.largestChange);
}

std::string speedVerdict(const Report& report) {
    std::vector<const RunResult*> ranked;
    for (const RunResult& run : report.runs) {
        if (!run.oracle) ranked.push_back(&run);
    }
    if (ranked.empty()) return fmt::format("The oracle takes {:.2f} ms a frame.", report.oracleMs.value_or(0));
    std::ranges::sort(ranked, {}, [](const RunResult* run) { return run->times().mean; });

    const RunResult& best = *ranked.front();
    const TimeSummary times = best.times();
    std::string text = fmt::format("{}{} {} {:.2f} ms a frame", printable(best.pipeline), best.exact ? "" : " (lossy)",
                                   ranked.size() > 1 ? "is fastest, at" : "takes", times.mean);
    if (ranked.size() > 1) {
        text += fmt::format(": {:.1f} times as fast as {}", ranked.back()->times().mean / times.mean,
                            printable(ranked.back()->pipeline));
    }
    if (const std::optional<double> ratio = report.timeOverOracle(best)) {
        text += fmt::format(", and {:.2f} times the oracle's time", *ratio);
    }
    if (ranked.size() > 1 && report.repeats > 1 &&
        std::ranges::min(ranked[1]->times().repeatMeans) < std::ranges::max(times.repeatMeans)) {
        text += fmt::format(". Its lead over {} is within the spread", printable(ranked[1]->pipeline));
    }
    return text + ".";
}

std::string exactnessVerdict(const Report& report) {
    std::string text;
    for (const RunResult& run : report.runs) {
        if (!run.exact || run.wrongPixels() == 0) continue;
        text += fmt::format("{}{} should be exact, but has {} in {}.", text.empty() ? "" : " ", printable(run.pipeline),
                            counted(run.wrongPixels(), "wrong pixel"), counted(run.wrongFrames(), "frame"));
    }
    if (!text.empty()) return text;
    if (std::ranges::all_of(report.runs, [](const RunResult& run) { return run.wrongPixels() == 0; })) {
        return "No pixel is wrong.";
    }
    return "Only lossy pipelines have wrong pixels.";
}

}  // namespace

std::vector<std::vector<std::string>> summaryRows(const Report& report) {
    std::vector<std::vector<std::string>> rows(1);
    for (const RunResult& run : report.runs) {
        rows.emplace_back();
        for (const auto& [heading, figure] : cellsOf(report, run)) {
            if (rows.size() == 2) rows.front().push_back(heading);
            rows.back().push_back(figure);
        }
    }
    return rows;
}

std::string conditionsOf(const Report& report) {
    std::string text = fmt::format("{}; {} at {}x{}, view {}", counted(report.scene.triangles, "triangle"),
                                   counted(report.frames, "frame"), report.size.x, report.size.y, report.view);
    if (report.quality.perPixel()) text += ", quality " + formatQuality(report.quality);
    if (report.faces != Faces::Auto) text += fmt::format(", faces {}", kFacesNames[static_cast<size_t>(report.faces)]);
    if (report.repeats > 1) text += fmt::format(", {} repeats", report.repeats);
    return text;
}

std::vector<std::string> notesOf(const Report& report) {
    std::vector<std::string> notes;
    for (const RunResult& run : report.runs) {
        if (run.colourError) notes.push_back(errorNote(run, *run.colourError));
        if (run.crackPixels() > 0) {
            notes.push_back(fmt::format("{} closes {} that the driver leaves open in watertight walls.",
                                        printable(run.pipeline), counted(run.crackPixels(), "crack pixel")));
        }
        if (run.chosen.empty()) continue;
        const auto most = std::ranges::max_element(run.chosen, {}, [](const auto& entry) { return entry.second; });
        notes.push_back(fmt::format("{} chose {} for {:.0f}% of the frames.", printable(run.pipeline), most->first,
                                    100 * run.perFrame(most->second)));
    }
    if (report.clusterCost) {
        notes.push_back(fmt::format("One more cluster costs as much as {0:.0f} triangles here: cluster-cost={0:.0f}.",
                                    *report.clusterCost));
    }
    return notes;
}

std::string verdictOf(const Report& report) {
    if (report.repeats == 0) return exactnessVerdict(report);
    return speedVerdict(report) + (report.checked ? " " + exactnessVerdict(report) : "");
}

std::string reportAsTable(const Report& report) {
    std::string text = fmt::format("{}: {}\n{}\n\n{}\n", printable(report.scene.name), conditionsOf(report),
                                   printable(report.renderer), alignColumns(summaryRows(report)));
    for (const std::string& note : notesOf(report)) text += note + "\n";
    return text + verdictOf(report) + "\n";
}

}  // namespace sightline
