// Decides what kind of signal a source holds, and which channels to read for each LED.
#pragma once

#include "frontend/survey.h"

typedef struct {
    SignalKind signal;
    Survey survey;
    size_t led_count, harmonic;
    size_t channel[LED_COUNT];
    SlotPattern slots;
    double blind_mains_hz; // whose flicker the slots cannot be rid of, or 0
    double comb_hz; // where time slots may have been taken for carriers, their frame rate; else 0
    Carriers elsewhere; // what the signal holds instead, if the nominal carriers are not there
    bool may_be_stray;
    Warnings warnings;
} Plan;

// The kind of signal as far as the options or the source say it.
SignalKind plan_stated_signal(const SourceInfo *info, const SignalOptions *options);

// What can be refused before any sample is seen. Starts the plan.
bool plan_begin(Plan *plan, const SourceInfo *info, const SignalOptions *options, Error *error);

bool plan_complete(Plan *plan, const SignalOptions *options, Part *part, Error *error);

// Sets what a complete plan means for the front end: its signal, lanes, carriers and filter.
bool plan_describe(const Plan *plan, const SignalOptions *options, FrontEnd *front, Error *error);

// Fails unless a lock-in at this rate can detect this multiple of each carrier.
bool carriers_fit(Carriers carriers, size_t harmonic, double rate_hz, bool were_asked,
                  Error *error);
