// The layout of the live views, for a terminal of any size.
#pragma once

#include "output/live/panel.h"
#include "output/live/terminal_draw.h"

void view_draw(Pen pen, int rows, int columns, const Panel *panel);
