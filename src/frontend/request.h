// What the options and the capture's description ask for, before any sample is seen.
#pragma once

#include "frontend/columns.h"

typedef struct {
    const SourceInfo *info;
    const SignalOptions *options;
    SignalKind signal; // unknown where the samples have to tell
    Carriers carriers;
    SlotPattern slots;
    Columns columns;
} Request;

// Fills in the defaults, and refuses what cannot work. The request refers to `info` and `options`.
bool request_make(Request *request, const SourceInfo *info, const SignalOptions *options,
                  Error *error);

// The kind of signal as far as the options or the source say it.
SignalKind request_stated_signal(const SourceInfo *info, const SignalOptions *options);

// Whether an LED may be read from this channel.
bool request_allows(const Request *request, Led led, size_t channel);

// Fails unless a lock-in at this rate can detect this multiple of each carrier.
bool carriers_fit(Carriers carriers, size_t harmonic, double rate_hz, bool were_asked,
                  Error *error);
