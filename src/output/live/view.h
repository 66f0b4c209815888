// The layout of the live view, for a screen of any size.
#pragma once

#include "instrument/monitor.h"
#include "output/live/terminal_draw.h"

// Everything that the view shows.
typedef struct {
    LiveReading reading;
    float wave[SLIDING_WAVE_LENGTH];
    AlarmLimits limits;
    const SourceInfo *info;
    const char *recording;
    const char *url;                  // NULL if nothing is served
    double hold_start_s;              // NaN unless a breath is being held
    char message[ERROR_MESSAGE_SIZE]; // what a key has just done, or empty
    bool has_keys, is_muted;
} Panel;

void view_draw(Pen pen, int rows, int columns, const Panel *panel);
