// The function behind each kind of figure, and the parts that several of them share.
#pragma once

#include "output/figure/kinds.h"

// Adds panels to a figure that has its time, title and marks.
typedef bool FigureBuilder(Figure *figure, const FigureData *data, const FigureOptions *options,
                           Error *error);

FigureBuilder build_raw, build_spectrum, build_lockin, build_pulse, build_trend, build_rate,
    build_hrv, build_agreement, build_transfer, build_current;

// A figure with its title and marks; `recorded` is NULL where there is no time axis. NULL on
// failure.
Figure *figure_begin(Span time, const FigureOptions *options, const MarkerList *recorded,
                     Error *error);

// Applies the labels and limits that were asked for. On failure it destroys the figure, and is
// NULL.
Figure *figure_finish(Figure *figure, bool is_built, const FigureOptions *options, Error *error);

// Heights in lines of text: of a figure's only panel, of one of two, and of one of more.
double panel_height_lines(size_t panel_count);

// The channel's own, else "full scale" for audio and "a.u." for what states none.
const char *channel_unit(const Channel *channel);

// Names an axis for a channel, after a prefix such as "Raw ".
void axis_name_channel(Axis *axis, const char *prefix, const Channel *channel);

// Appends "500.0 Hz" or "12.5 MHz"; with decimals of -1, as many as it takes.
void append_frequency(char text[FIGURE_TEXT_SIZE], double frequency_hz, int decimals);

// The unit of the channel that an LED was taken from.
const char *led_unit(const Analysis *analysis, Led led);

// Black for the lone wave of a plain capture, whose colour is unknown.
Ink led_ink(const Analysis *analysis, Led led);

// "red, 500.0 Hz", or "red" with no carrier.
void led_describe(const Analysis *analysis, Led led, char text[FIGURE_TEXT_SIZE]);

// The samples of a wave at the light's rate that lie in the figure's time.
void trace_light(Figure *figure, Trace *trace, const Light *light, const float *values);

// `field` is the offset of a double in Second.
double series_value(const Series *series, size_t index, size_t field);
void trace_series(Figure *figure, Trace *trace, const Series *series, size_t field);
bool series_has_line(const Series *series, size_t field);

// A copy whose levels and changes are each a moving average over this long; a plain copy for 1 s or
// less. Free its items. False when memory runs out.
bool series_smooth(const Series *series, double window_s, Series *smooth);
void note_smoothing(Figure *figure, double window_s);

// Shades stretches of one quality, and names it in the legend.
void shade_bad(Figure *figure, Quality quality, const SpanList *spans);
void shade_bad_pulse(Figure *figure, const Pulse *pulse);

// Scales each panel to what lies outside the bad stretches, which would otherwise flatten it.
void scale_to_good(Figure *figure);
