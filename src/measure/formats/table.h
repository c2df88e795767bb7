// The words that the terminal's table and the HTML page share.
#pragma once

#include <string>
#include <vector>

#include "measure/report.h"

namespace sightline {

/// A row of headings, then a row for each run. Columns that were not measured are left out.
std::vector<std::vector<std::string>> summaryRows(const Report& report);

/// The frames, their size and the view.
std::string conditionsOf(const Report& report);

/// What does not fit in the rows: the error of lossy pipelines, and what `auto` chose.
std::vector<std::string> notesOf(const Report& report);

}  // namespace sightline
