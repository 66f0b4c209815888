// One capture from its file to its vitals: the result that every output is made from.
#pragma once

#include "formats/markers.h"
#include "frontend/pipeline.h"
#include "vitals/agreement.h"

typedef struct {
    FileOptions file;
    SignalOptions signal;
    VitalsOptions vitals;  // wavelengths that were not given follow the kind of signal
    const char *reference; // a reference oximeter's log to compare with, or NULL
} AnalysisOptions;

typedef struct {
    const char *path;
    SourceInfo info;
    FrontEnd front; // its clipped stretches have moved to the light
    Light light;
    VitalsOptions options; // as used
    Vitals vitals;
    MarkerList markers;
    Agreement agreement[MEASURE_COUNT];
    Warnings warnings;
} Analysis;

AnalysisOptions analysis_default_options(void);

// One LED that clips the sum of both tones mixes them by a fifth or more; a photodiode does not.
#define MONO_MIXING_SHARE 0.05

// Opens a capture as the analysis does: one with no sample rate is refused.
Source *analysis_open(const char *path, const FileOptions *options, Error *error);

// The vitals' options with the wavelengths filled in for this kind of signal.
VitalsOptions analysis_vitals_options(const AnalysisOptions *options, SignalKind signal);

// Analyses an open capture, which stays the caller's. NULL on failure.
Analysis *analysis_of_source(Source *source, const char *path, const AnalysisOptions *options,
                             Error *error);

// Opens, analyses and closes. Threads may each run their own.
Analysis *analysis_of_file(const char *path, const AnalysisOptions *options, Error *error);

void analysis_destroy(Analysis *analysis);
