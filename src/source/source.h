// The interface to every source of samples, and the description that travels with them.
#pragma once

#include "base/error.h"
#include "base/warning.h"

#include <stdint.h>

enum { SOURCE_MOST_CHANNELS = 256 };

typedef enum { SIGNAL_UNKNOWN, SIGNAL_MODULATED, SIGNAL_MULTIPLEXED, SIGNAL_BASEBAND } SignalKind;

// The command that made a file from another capture. Only that command may replace the file.
typedef enum { DERIVED_NOT, DERIVED_BY_CONVERT, DERIVED_BY_DEMOD, DERIVED_BY_ANALYZE } Derivation;

typedef struct {
    char name[64];              // printable UTF-8; "ch1" and so on where the source has no names
    char unit[16];              // a base unit, or empty
    double rail_low, rail_high; // the ends of the converter's range, NaN where unknown
} Channel;

typedef struct {
    char format[96];     // for a person: "WAV, 16-bit", "text table, semicolons", "comedi: ni_usb"
    char rate_from[96];  // for a person: "the header", "column 'Time (s)'", "--rate"
    double rate_hz;      // NaN where the source states none
    int64_t frame_count; // what reading delivers, gaps included; -1 for a live source
    size_t channel_count;
    Channel channels[SOURCE_MOST_CHANNELS];
    // What a recording says of itself; unknown, 0 and empty otherwise. The front end completes its
    // own copy, and that is the one which later stages read.
    SignalKind signal;
    double carriers_hz[2];
    char slots[64]; // as --slots takes it
    double wavelengths_nm[2];
    bool wavelengths_are_assumed; // neither the capture nor the user has stated them
    bool is_simulated;
    Derivation derivation;
} SourceInfo;

typedef enum { READ_MORE, READ_END, READ_FAILED } ReadStatus;

typedef struct Source Source;

typedef struct {
    // Delivers up to `most` frames, channels interleaved, evenly spaced in time. A missing sample
    // is NaN, so a gap never closes up; no sample is infinite. A live source waits 0.1 s at the
    // most and may deliver nothing. READ_END and READ_FAILED come with no frames.
    ReadStatus (*read)(Source *source, float *frames, size_t most, size_t *count, Error *error);
    // Every file can; NULL for a live source.
    bool (*seek)(Source *source, int64_t frame, Error *error);
    // Frees the source.
    void (*close)(Source *source);
} SourceDriver;

// The first member of each driver's own struct.
struct Source {
    const SourceDriver *driver;
    SourceInfo info;
    Warnings warnings; // complete once everything has been read
};

// Starts a driver's Source with an unknown rate and length, and channels named by number.
void source_init(Source *source, const SourceDriver *driver, size_t channel_count);

ReadStatus source_read(Source *source, float *frames, size_t most, size_t *count, Error *error);

// Reads until there are `wanted` frames or the source ends.
bool source_read_fully(Source *source, float *frames, size_t wanted, size_t *count, Error *error);

bool source_seek(Source *source, int64_t frame, Error *error);

// Accepts NULL.
void source_close(Source *source);

// How far a signal stays from the nearer rail, in the channel's unit and as a share of the larger
// rail; NaN where they are unknown. A rail of zero is only darkness, and does not count.
double channel_headroom(const Channel *channel, double low, double high);
double channel_headroom_pct(const Channel *channel, double low, double high);

// The wavelengths of red and IR that are assumed for a capture that states none.
const double *signal_usual_nm(SignalKind signal);

// "modulated", "multiplexed", "baseband" or "unknown".
const char *signal_name(SignalKind signal);
