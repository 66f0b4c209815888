// Places the text around and inside the frames of a layout.
#pragma once

#include "output/figure/layout.h"

void labels_add(Layout *layout, Point at, bool is_centred, TypeStyle style, const char *text);

// Each of these fills lines downwards from area.top, and returns where the last one ends.

// A title is bold and centred; a footnote is neither.
double labels_add_paragraph(Layout *layout, Box area, TypeStyle style, const char *text);

// The named traces and the remarks of some panels. The first panel's legend explains the shades.
double labels_add_legend(Layout *layout, Box area, const Figure *figure, size_t first_panel,
                         size_t panel_count);

// The text of each mark, over its place on a time axis as wide as the area. Counts those that
// found no room.
double labels_add_marks(Layout *layout, Box area, const Figure *figure, size_t *left_out);

// Puts each callout of a panel where it covers neither data nor another.
void labels_add_callouts(Layout *layout, const Panel *panel, const Frame *frame);

// The lines of the marks in one frame, with a gap at each label from `first_label` on.
void labels_add_rules(Layout *layout, const MarkerList *marks, size_t frame, size_t first_label);
