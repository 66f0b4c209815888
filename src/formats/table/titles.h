// Finds the rows of titles and units above a block of numbers.
#pragma once

#include "formats/table/layout.h"

// Gives the layout's columns their titles, and its info any rate that stands among them.
// `cells` is scratch space.
void titles_find(const Head *head, Layout *layout, Cells *cells);
