// A report in each of the forms that the commands write. docs/commands.md describes them.
#pragma once

#include <string>

#include "measure/report.h"

namespace sightline {

/// The version of the JSON and CSV. It is raised when a field changes its meaning or goes.
inline constexpr int kReportFormat = 1;

std::string reportAsTable(const Report& report);
std::string reportAsJson(const Report& report);

/// A row for each frame of each pipeline.
std::string reportAsCsv(const Report& report);

/// One page that needs no other file, and has no scripts. The report must be that of a finished benchmark.
std::string reportAsHtml(const Report& report);

/// What a reader wants to know first, in a sentence or two.
std::string verdictOf(const Report& report);

}  // namespace sightline
