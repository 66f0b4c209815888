// What `check` does: measures each channel of a bench, and has the faults diagnosed.
#pragma once

#include "instrument/analysis.h"

// What cannot be measured is NaN.
typedef struct {
    double frequency_hz, amplitude; // NaN where the channel does not show this carrier
    double distortion_pct;          // its harmonics together, as a share of it
    double snr_db;                  // in the lock-in's noise bandwidth
    double noise_density;           // RMS per root hertz, beside it
} CarrierCheck;

typedef struct {
    double low, high, offset;
    double headroom, headroom_pct; // to the nearer rail; see channel_headroom
    double noise_density;
    CarrierCheck carriers[LED_COUNT];
    double peak_current_ma, mean_current_ma; // with a shunt
    double mixing_share; // the line at the carriers' difference, as a share of them
    bool is_flat_topped; // saturating softly, short of any rail
    SpanList clipped;
} ChannelCheck;

typedef struct {
    const char *name;
    SourceInfo info;
    SignalKind signal;
    double duration_s;
    Carriers carriers; // nominal
    double noise_bandwidth_hz;
    ChannelCheck channels[SOURCE_MOST_CHANNELS];
    SpectralLine dark_lines[LED_COUNT]; // on each carrier with the LEDs off; amplitude 0 for none
    double shunt_ohms;
    double mains_hz, heart_rate_bpm;
    double suggested_hz[LED_COUNT];
    Warnings findings; // faults of the bench
    Warnings warnings; // everything else
} Checkup;

// `dark` holds the same channels with the LEDs off, or is NULL. `shunt_ohms` is 0 unless the
// channels are taken across the LEDs' resistors. Both sources stay the caller's. NULL on failure.
Checkup *checkup_run(Source *source, Source *dark, const char *name, const AnalysisOptions *options,
                     double shunt_ohms, Error *error);

void checkup_destroy(Checkup *checkup);
