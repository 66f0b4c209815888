// Draws the pulse view's numbers on the terminal: the vitals, the levels and the headroom.
#pragma once

#include "output/live/panel.h"
#include "output/live/terminal_draw.h"

// Takes its rows off the top of the box: six on a screen that is tall and wide enough, else two.
void vitals_draw(Pen pen, Box *box, const Panel *panel, bool is_tall);
