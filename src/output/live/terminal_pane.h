// Draws a pane of charts on the terminal, with its headings, axes, rails and marks.
#pragma once

#include "output/live/chart.h"
#include "output/live/terminal_draw.h"

// A small box gets fewer details, and then fewer charts.
void pane_draw(Pen pen, Box box, const Pane *pane);
