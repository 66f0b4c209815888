// What `check` does: measures each channel of a bench, and has the faults diagnosed.
#pragma once

#include "instrument/analysis.h"
#include "instrument/build_stage.h"
#include "instrument/check/transfer.h"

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
    double room_light; // at the detector stage
    CarrierCheck carriers[LED_COUNT];
    double peak_current_ma, mean_current_ma; // with a shunt
    double mixing_share; // the line at the carriers' difference, as a share of them
    bool is_flat_topped; // saturating softly, short of any rail
    SpanList clipped;
} ChannelCheck;

typedef struct {
    const char *name;
    BuildStage stage;
    SourceInfo info;
    SignalKind signal;
    double duration_s;
    Carriers carriers; // nominal
    double noise_bandwidth_hz;
    ChannelCheck channels[SOURCE_MOST_CHANNELS];
    SpectralLine dark_lines[LED_COUNT]; // on each carrier with the LEDs off; amplitude 0 for none
    Transfer amplifier;                 // at that stage
    double shunt_ohms;
    double mains_hz, heart_rate_bpm;
    double suggested_hz[LED_COUNT];
    Warnings findings; // faults of the bench
    Warnings warnings; // everything else
} Checkup;

typedef struct {
    BuildStage stage;
    double shunt_ohms; // of the LEDs' resistors; 0 for none, or at the LED stage for the usual one
} CheckOptions;

// `dark` holds the same channels with the LEDs off, or is NULL. Both sources stay the caller's.
// NULL on failure.
Checkup *checkup_run(Source *source, Source *dark, const char *name, const AnalysisOptions *options,
                     CheckOptions check, Error *error);

// The channel that shows most of a carrier; any channel if none shows it.
size_t checkup_strongest_channel(const Checkup *checkup, Led led);

// Whether a channel shows more of a carrier than leaks over from another wire.
bool checkup_shows_tone(const Checkup *checkup, size_t channel, Led led);

// Whether a carrier is the main tone of its strongest channel, however faint that is.
bool checkup_drives_led(const Checkup *checkup, Led led);

// Whether it swings about zero.
bool channel_is_centred(const ChannelCheck *channel);

void checkup_destroy(Checkup *checkup);
