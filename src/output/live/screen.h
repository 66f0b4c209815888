// The live view on standard output. A thread of its own draws it, so a stalled terminal holds up
// nothing else.
#pragma once

#include "output/live/view.h"

typedef struct Screen Screen;

enum { SCREEN_WAY_OUT_SIZE = 128 };

// Lets the view use UTF-8 where the environment does. Call before any thread is started.
void screen_adopt_encoding(void);

// NULL if the terminal cannot show a view. `way_out` is set to what leaves the view when there is
// no time for screen_stop.
Screen *screen_start(bool wants_colour, char way_out[SCREEN_WAY_OUT_SIZE]);

// Copies the panel and never waits for the terminal. A new alarm in it rings the bell.
void screen_show(Screen *screen, const Panel *panel);

// Restores the terminal. Accepts NULL.
void screen_stop(Screen *screen);
