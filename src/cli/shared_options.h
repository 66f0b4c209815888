// The option tables that several commands have in common.
#pragma once

#include "cli/options.h"
#include "instrument/analysis.h"

extern const Option FILE_OPTIONS[];        // into FileOptions
extern const Option SIGNAL_OPTIONS[];      // into SignalOptions
extern const Option FILE_SIGNAL_OPTIONS[]; // the same for a file, into AnalysisOptions
extern const Option PART_OPTIONS[];        // into SignalOptions: --from and --to
extern const Option FILTER_OPTIONS[];      // into SignalOptions: the lock-in's sections
extern const Option VITALS_OPTIONS[];      // into VitalsOptions
extern const Option COMPARE_OPTIONS[];     // into AnalysisOptions

// clang-format off
// The groups of a command that reads a capture, for the AnalysisOptions at this offset.
#define READING_GROUPS(base) \
    {"Reading the signal", FILE_OPTIONS, (base) + offsetof(AnalysisOptions, file)}, \
    {NULL, FILE_SIGNAL_OPTIONS, (base)}, \
    {NULL, PART_OPTIONS, (base) + offsetof(AnalysisOptions, signal)}, \
    {"The lock-in's filter", FILTER_OPTIONS, (base) + offsetof(AnalysisOptions, signal)}

// The groups of a command that goes on to the vitals.
#define ANALYSIS_GROUPS(base) \
    READING_GROUPS(base), \
    {"Vitals", VITALS_OPTIONS, (base) + offsetof(AnalysisOptions, vitals)}, \
    {NULL, COMPARE_OPTIONS, (base)}
// clang-format on

extern const char *const SIGNAL_CHOICES[]; // for a SignalKind

OptionParser option_carriers; // Carriers
OptionParser option_slots;    // SlotPattern
