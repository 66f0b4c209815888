// Fills the panel's panes from the monitor. Each needs the panel's reading to be up to date.
#pragma once

#include "output/live/panel.h"
#include "output/live/quantity.h"

#include <math.h>

void update_scope(Panel *panel, Monitor *monitor);
void update_spectrum(Panel *panel, Monitor *monitor);
void update_levels(Panel *panel, Monitor *monitor);
void update_pulse(Panel *panel); // the wave and the trend

// parts.c

// The length of a horizontal axis, among 1, 2, 5, 10 and so on: the first that holds `usual`, moved
// by the framing's zoom. The zoom is brought back to what the limits allow.
double framed_length(Framing *framing, double usual, Range limits);

// Into how many round steps such a length divides.
size_t round_step_count(double length);

// Gives the pane a chart for each channel, and returns the first of those channels. If there are
// too many, they take turns.
size_t choose_channels(Pane *pane, const LiveReading *reading);

// Names a chart after a raw channel, and gives it that channel's rails.
void start_raw_chart(Chart *chart, const Channel *channel);

// Fits the vertical axis to the data, and to a rail that they come near.
void scale_raw_chart(Chart *chart, const Channel *channel, Range data, bool shows_both_rails);

// Adds a channel's headroom to a chart's details, if it is known.
void tell_headroom(Chart *chart, double headroom_pct);

// Sets the marks of a pane whose axis is the seconds before `now_s`.
void mark_moments(Pane *pane, const MarkerList *markers, double now_s);

static inline Hue led_hue(Led led) {
    return led == LED_RED ? HUE_RED : HUE_IR;
}
