// Reads what stands above a table's samples, or beside the first of them.
#pragma once

#include "formats/table/layout.h"

// Gives the layout the header's rate, names and units, and moves its first line past rows that
// are the header's numbers. Fails if the header shows that the file cannot serve. The columns must
// have their values. `cells` is scratch space.
bool preamble_read(const Head *head, Layout *layout, Cells *cells, Error *error);

// Whether a line among the samples starts as one of the header did.
bool preamble_has_line_like(const Layout *layout, const char *line);
