// Gathers what figures need beyond an analysis: raw waveforms, spectra, every photodiode's light.
#pragma once

#include "dsp/envelope.h"
#include "dsp/spectrum.h"
#include "instrument/analysis.h"
#include "instrument/build_stage.h"
#include "instrument/check/transfer.h"

// More panels than this are not legible on one page.
enum { MOST_SHOWN_CHANNELS = 6 };

typedef enum {
    GATHER_NOTHING,
    GATHER_WAVEFORM,      // of the channels that the options choose, else of all
    GATHER_LEDS_WAVEFORM, // of the channels that the analysis took the LEDs from
    GATHER_SPECTRUM,
    GATHER_PHOTODIODES,
    GATHER_TEACHING, // the teaching recurrence, and the waveforms that it reads
    GATHER_PAIRS,    // of an amplifier's input and output
} Gathering;

typedef struct {
    size_t channel;
    PointList waveform; // reduced to its envelope
    Spectrum *spectrum; // NULL if the part is too short, or has no stretch without a gap
    size_t window_count;
    Light light;
} ShownChannel;

typedef struct {
    const char *path;
    const SourceInfo *info;
    const Analysis *analysis; // NULL where there is none; it may cover more than `time`
    Span time;
    MarkerList markers;
    ShownChannel channels[MOST_SHOWN_CHANNELS];
    size_t channel_count, channels_left_out;
    PointList pairs;
    FrontEnd teaching;           // the recurrence's own plan, without its lists
    PointList taught[LED_COUNT]; // its output, reduced to its envelope
} FigureData;

// For the part that the options name. The data refers to the source, the path and the analysis.
// Free it also after a failure.
bool figure_data_gather(FigureData *data, Gathering gathering, Source *source, const char *path,
                        const AnalysisOptions *options, const Analysis *analysis, Error *error);

// The options with some seconds more on each side, so that filters have settled and beats are
// found in however short a part.
AnalysisOptions figure_data_widen(const AnalysisOptions *options);

void figure_data_free(FigureData *data);
