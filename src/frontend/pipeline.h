// The front end: from a source's frames to each LED's light, a block at a time.
// It chooses between the lock-in, time slots and plain resampling.
#pragma once

#include "dsp/lockin.h"
#include "dsp/slots.h"
#include "formats/file.h"

typedef struct {
    size_t count; // 0: the capture's own record of them, else 500 and 327 Hz
    double hz[LED_COUNT];
    bool search_anywhere;
} Carriers;

// All zeros is the default.
typedef struct {
    SignalKind signal;
    Carriers carriers;
    SlotPattern slots;                      // slot_count 0: the capture's own, else the usual one
    const char *red, *ir, *ppg, *reference; // columns, by name or by number from 1
    double from_s, to_s;                    // to_s 0: to the end
    bool all_channels;                      // every channel for every LED
    bool with_phase;
    bool expects_drive; // never take the signal for a plain pulse wave unless told so
    double tau_s, alpha, out_rate_hz;
    size_t order, harmonic;
} SignalOptions;

// How the signal was understood.
typedef struct {
    SignalKind signal;
    size_t led_count;
    size_t lane_count; // one for each LED, red first; with all_channels, that for each channel
    Lane lanes[MOST_LANES];
    double out_rate_hz;
    double nominal_hz[LED_COUNT];
    double carriers_hz[LED_COUNT]; // as found; NaN for one that was not
    size_t harmonic;               // the lanes detect at this multiple of them
    double mixing_share;           // of the carriers with each other, in the channels that are read
    bool may_be_stray; // what was taken for a carrier may be a tone on a plain pulse wave
    size_t slot_count;
    double slot_clock_hz; // NaN unless multiplexed
    // The lock-in's filter; 0 sections and NaN for other signals.
    size_t order;
    double tau_s, noise_bandwidth_hz, settling_s;
    double duration_s; // of the frames so far
    SpanList clipped;
} FrontEnd;

typedef struct {
    double start_s; // value i lies at start_s + i / out_rate_hz, with filter delay taken out
    size_t count;
    const float *amplitude[MOST_LANES];         // NaN in a gap
    const float *x[MOST_LANES], *y[MOST_LANES]; // only with_phase
} LightBlock;

typedef struct {
    // Returning false, with the error set, stops the pipeline.
    bool (*take)(void *context, const FrontEnd *front, const LightBlock *block, Error *error);
    void *context;
} LightSink;

// Of two LEDs, the one whose carrier alone has been found; else LED_COUNT.
Led front_end_lone_led(const FrontEnd *front);

// A shorter capture gives no light at all.
#define PIPELINE_SHORTEST_S 0.1

typedef struct Pipeline Pipeline;

// Reads a file, or the part that the options name, into the sink; it looks through the file first
// to understand the signal. Returns the finished pipeline for its results, or NULL.
Pipeline *pipeline_run(Source *source, const SignalOptions *options, LightSink sink,
                       Progress progress, Error *error);

// For a live source. The first frames, about a second, are held until the signal is understood,
// and are then delivered like the rest. It keeps looking for carriers that are missing.
Pipeline *pipeline_create(const SourceInfo *info, const SignalOptions *options, LightSink sink,
                          Error *error);
bool pipeline_process(Pipeline *pipeline, const float *frames, size_t count, Error *error);
bool pipeline_finish(Pipeline *pipeline, Error *error);

// The signal is SIGNAL_UNKNOWN until it is understood.
const FrontEnd *pipeline_front_end(const Pipeline *pipeline);

// Adds what is known so far of no_carrier, carrier_offset, mains_on_carrier and clipped.
void pipeline_warn(const Pipeline *pipeline, Warnings *warnings);

void pipeline_destroy(Pipeline *pipeline);

// The carriers that the options and the source come to: what to drive, and what to look for.
Carriers carriers_resolve(Carriers asked, const SourceInfo *info);
