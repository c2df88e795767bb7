#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/words.h"
#include "import/image_file.h"
#include "measure/formats/formats.h"
#include "measure/formats/plots.h"
#include "measure/formats/table.h"
#include "views/debug/palette.h"

namespace sightline {
namespace {

constexpr std::string_view kStyle = R"(
:root { color-scheme: light dark; --page: #f4f5f7; --card: #fff; --ink: #1c2430; --faint: #5f6b7a; --rule: #e2e6eb; }
@media (prefers-color-scheme: dark) {
  :root { --page: #12161c; --card: #1b212a; --ink: #e6eaf0; --faint: #98a4b3; --rule: #2e3743; } }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 1040px; margin: auto; padding: 32px 20px; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 30px; line-height: 1.2; }
h2 { margin: 0; font-size: 18px; }
section { margin-top: 18px; padding: 20px 24px; background: var(--card); border: 1px solid var(--rule); border-radius: 10px; }
.faint, figcaption, th, dt { color: var(--faint); }
p.faint { margin: 2px 0 14px; }
.verdict { border-left: 5px solid #009e73; font-size: 19px; }
.verdict.broken { border-left-color: #d92d20; }
.pictures { display: grid; grid-template-columns: repeat(auto-fill, minmax(220px, 1fr)); gap: 12px; margin-top: 18px; }
figure { margin: 0; font-size: 13px; }
img { display: block; width: 100%; border-radius: 8px; }
.bars { display: grid; grid-template-columns: fit-content(30%) 1fr max-content; gap: 8px 14px; align-items: center; }
.bars .figure { text-align: right; font-variant-numeric: tabular-nums; }
.bar { display: block; width: 100%; height: 20px; border-radius: 3px; }
.whisker { fill: none; stroke: var(--ink); stroke-width: 1.5; vector-effect: non-scaling-stroke; }
.plot { display: block; width: 100%; }
.plot text { fill: var(--faint); font-size: 13px; }
.grid { stroke: var(--rule); }
.curve polyline { fill: none; stroke-width: 2; stroke-linejoin: round; }
.curve:hover polyline { stroke-width: 4; }
.legend { display: flex; flex-wrap: wrap; gap: 4px 20px; margin-top: 12px; font-size: 14px; }
.legend i { display: inline-block; width: 12px; height: 12px; margin-right: 6px; border-radius: 3px; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 0 6px 12px; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap; }
th { font-weight: 500; }
tr > :first-child { min-width: 9em; padding-left: 0; text-align: left; white-space: normal; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 4px 24px; margin: 0; }
dd { margin: 0; }
)";

std::string cssColour(const u8vec4& colour) {
    return fmt::format("#{:02x}{:02x}{:02x}", colour.r, colour.g, colour.b);
}

std::string colourOfRun(const Report& report, size_t run) {
    constexpr std::array kColours = {"#3b82c4", "#e69f00", "#009e73", "#cc79a7", "#d55e00",
                                     "#56b4e9", "#8b6bd6", "#a3a322", "#a9714b", "#e0457b"};
    return report.runs[run].oracle ? "#8793a1" : kColours[run % kColours.size()];
}

std::string nameOf(const RunResult& run) {
    return run.pipeline + (run.exact ? "" : " (lossy)");
}

std::string base64(std::string_view bytes) {
    constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (size_t start = 0; start < bytes.size(); start += 3) {
        const std::string_view group = bytes.substr(start, 3);
        uint32_t bits = 0;
        for (size_t i = 0; i < group.size(); ++i) bits |= uint32_t{static_cast<uint8_t>(group[i])} << (16 - 8 * i);
        for (size_t i = 0; i < 4; ++i) text += i <= group.size() ? kDigits[bits >> (18 - 6 * i) & 63] : '=';
    }
    return text;
}

std::string section(std::string_view title, std::string_view explanation, std::string_view body) {
    return fmt::format("<section><h2>{}</h2><p class=\"faint\">{}</p>\n{}</section>\n", title, explanation, body);
}

std::string division(std::string_view style, std::string_view body) {
    return fmt::format("<div class=\"{}\">{}</div>\n", style, body);
}

std::string picture(const Image& image, std::string_view caption) {
    return fmt::format(
        R"(<figure><img alt="{0}" src="data:image/png;base64,{1}"><figcaption>{0}</figcaption></figure>)",
        escapeMarkup(caption), base64(encodePng(image)));
}

std::string legendEntry(std::string_view colour, std::string_view name) {
    return fmt::format(R"(<span><i style="background:{}"></i>{}</span>)", colour, escapeMarkup(name));
}

std::string barRow(const RunResult& run, std::string_view bar, std::string_view figure) {
    return division("name", escapeMarkup(nameOf(run))) + std::string(bar) + division("figure", figure);
}

std::string curvesWithLegend(const std::vector<Curve>& curves, std::string_view unit) {
    std::string legend;
    for (const Curve& curve : curves) legend += legendEntry(curve.colour, curve.name);
    return plotCurves(curves, unit) + division("legend", legend);
}

std::string thumbnailsOf(const Report& report) {
    std::string pictures;
    for (const Thumbnail& thumbnail : report.thumbnails) {
        pictures += picture(thumbnail.image, fmt::format("Frame {}", thumbnail.frame));
    }
    return pictures.empty() ? "" : division("pictures", pictures);
}

std::string rankingOf(const Report& report) {
    std::vector<TimeSummary> times;
    double longest = 1e-9;
    for (const RunResult& run : report.runs) {
        times.push_back(run.times());
        for (const double mean : times.back().repeatMeans) longest = std::max(longest, 1.005 * mean);
    }
    std::vector<size_t> order(times.size());
    std::iota(order.begin(), order.end(), size_t{0});
    std::ranges::sort(order, {}, [&](size_t run) { return times[run].mean; });

    std::string rows;
    for (const size_t run : order) {
        const RunResult& result = report.runs[run];
        const Segment bar{nameOf(result), colourOfRun(report, run), times[run].mean / longest};
        const auto [fastest, slowest] = std::ranges::minmax(times[run].repeatMeans);
        std::string figure = fmt::format("<b>{:.2f} ms</b>", times[run].mean);
        if (const std::optional<double> ratio = report.timeOverOracle(result)) {
            figure += fmt::format(R"( <span class="faint">{} oracle</span>)", asRatio(ratio));
        }
        rows += barRow(result, plotBar({&bar, 1}, fastest / longest, slowest / longest), figure);
    }
    return section("Mean frame time",
                   "Shorter is better. A whisker spans the repeats. The oracle draws only the triangles that own a "
                   "pixel, and pays nothing to find them.",
                   division("bars", rows));
}

std::string frameTimesOf(const Report& report) {
    std::vector<Curve> curves;
    for (size_t run = 0; run < report.runs.size(); ++run) {
        curves.push_back({nameOf(report.runs[run]), colourOfRun(report, run), {}, report.runs[run].oracle});
        for (const FrameRecord& frame : report.runs[run].frames) curves.back().values.push_back(frame.meanMs());
    }
    return section("Along the path", "Each frame's time, from the start of culling to the finished picture.",
                   curvesWithLegend(curves, "milliseconds"));
}

std::string stagesOf(const Report& report) {
    const double total = std::max(1.0, static_cast<double>(report.scene.triangles));
    PerStage<bool> used;
    std::string rows;
    for (const RunResult& run : report.runs) {
        const Counts totals = run.totals();
        std::vector<Segment> segments;
        const auto add = [&](std::string_view name, const u8vec4& colour, uint64_t sum) {
            const double mean = run.perFrame(sum);
            segments.push_back({fmt::format("{}: {} ({:.1f}%)", name, withCommas(mean), 100 * mean / total),
                                cssColour(colour), mean / total});
        };
        for (const Stage stage : kStages) {
            add(stageName(stage), stageColour(stage), totals.trianglesCulled[stage]);
            used[stage] = used[stage] || totals.trianglesCulled[stage] > 0;
        }
        add("drawn", kDrawnColour, totals.trianglesDrawn);
        rows += barRow(run, plotBar(segments),
                       fmt::format(R"(<b>{}</b> <span class="faint">drawn</span>)",
                                   withCommas(run.perFrame(totals.trianglesDrawn))));
    }
    std::string legend;
    for (const Stage stage : kStages) {
        if (used[stage]) legend += legendEntry(cssColour(stageColour(stage)), stageName(stage));
    }
    legend += legendEntry(cssColour(kDrawnColour), "drawn");
    return section("Culled by stage", "What became of the scene's triangles, in the mean frame.",
                   division("bars", rows) + division("legend", legend));
}

std::string errorOf(const Report& report) {
    if (!report.checked) return section("Error", "The pictures were not compared: this run was for timing only.", "");
    std::vector<Curve> curves;
    std::string pictures;
    for (size_t run = 0; run < report.runs.size(); ++run) {
        const RunResult& result = report.runs[run];
        if (result.wrongPixels() == 0) continue;
        curves.push_back({nameOf(result), colourOfRun(report, run)});
        for (const FrameRecord& frame : result.frames)
            curves.back().values.push_back(static_cast<double>(frame.wrongPixels));
        pictures += picture(result.worstFrame, fmt::format("The worst frame of {}", result.pipeline));
    }
    return section(
        "Error",
        "A pixel is wrong if its depth differs from that of drawing everything, or if it lacks a blended fragment.",
        curves.empty() ? "No pipeline has a wrong pixel in any frame."
                       : curvesWithLegend(curves, "wrong pixels") + division("pictures", pictures));
}

std::string figuresOf(const Report& report) {
    std::string rows;
    for (const std::vector<std::string>& cells : summaryRows(report)) {
        const char* tag = rows.empty() ? "th" : "td";
        rows += "<tr>";
        for (const std::string& cell : cells) rows += fmt::format("<{0}>{1}</{0}>", tag, escapeMarkup(cell));
        rows += "</tr>\n";
    }
    std::string body = division("scroll", fmt::format("<table>{}</table>", rows));
    for (const std::string& note : notesOf(report)) body += fmt::format("<p>{}</p>\n", escapeMarkup(note));
    return section("Figures", "Times are in milliseconds. Counts are means for a frame; wrong pixels are totals.",
                   body);
}

std::string hardwareOf(const Report& report) {
    std::string entries;
    const auto add = [&](std::string_view term, std::string_view text) {
        entries += fmt::format("<dt>{}</dt><dd>{}</dd>\n", term, escapeMarkup(text));
    };
    add("Renderer", report.renderer);
    add("OpenGL", report.glVersion);
    add("Processor", report.processor + (report.processor.empty() ? "" : ", ") + counted(report.cores, "thread"));
    add("Scene", fmt::format("{}, {}, {}, {}", counted(report.scene.instances, "instance"),
                             counted(report.scene.clusters, "cluster"), counted(report.scene.cells, "cell"),
                             counted(report.scene.portals, "portal")));
    return section("Hardware",
                   report.softwareRenderer ? "This is a software driver. On a GPU, triangles are far cheaper and waits "
                                             "far dearer, so the ranking may differ."
                                           : "The ranking holds for this machine, scene and path.",
                   fmt::format("<dl>{}</dl>", entries));
}

}  // namespace

std::string reportAsHtml(const Report& report) {
    return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="sightline-format" content="{0}"><title>{1}: Sightline benchmark</title><style>{2}</style></head>
<body><main><div class="faint">Sightline benchmark</div><h1>{1}</h1><div class="faint">{3}</div>
<section class="verdict{4}">{5}</section>
{6}</main></body></html>
)",
                       kReportFormat, escapeMarkup(report.scene.name), kStyle, escapeMarkup(conditionsOf(report)),
                       report.promiseBroken() ? " broken" : "", escapeMarkup(verdictOf(report)),
                       thumbnailsOf(report) + rankingOf(report) + frameTimesOf(report) + stagesOf(report) +
                           errorOf(report) + figuresOf(report) + hardwareOf(report));
}

}  // namespace sightline
