// Analyses a saved capture, from its file to its vitals. Every offline output is made from this.
#pragma once

#include "formats/file.h"
#include "formats/markers.h"
#include "frontend/pipeline.h"
#include "vitals/agreement.h"

typedef struct {
    FileOptions file;
    SignalOptions signal;
    VitalsOptions vitals;  // wavelengths that were not given come from the capture's description
    const char *reference; // a reference oximeter's log to compare with, or NULL
    Span hold;             // stands in for the marked breath-holds, unless it is empty
} AnalysisOptions;

typedef struct {
    const char *path;
    SourceInfo info; // as the front end completed it
    FrontEnd front;  // its clipped stretches have moved to the light
    Light light;
    VitalsOptions options; // as used
    Vitals vitals;
    MarkerList markers;
    Agreement agreement[MEASURE_COUNT];
    Warnings warnings;
} Analysis;

AnalysisOptions analysis_default_options(void);

// Opens a capture as the analysis does: one with no sample rate is refused.
Source *analysis_open(const char *path, const FileOptions *options, Error *error);

// The front end's options, with any wavelengths that --wavelengths or a calibration states.
SignalOptions analysis_signal_options(const AnalysisOptions *options);

// The vitals' options, with the wavelengths of the description that the front end completed.
VitalsOptions analysis_vitals_options(const AnalysisOptions *options, const SourceInfo *info);

// The capture's markers, with the options' hold in place of any that they mark. On failure the hold
// is still there.
bool analysis_load_markers(const char *path, const AnalysisOptions *options, MarkerList *markers,
                           Error *error);

// Analyses an open capture, which stays the caller's. NULL on failure.
Analysis *analysis_of_source(Source *source, const char *path, const AnalysisOptions *options,
                             Error *error);

// Opens, analyses and closes. Threads may each run their own.
Analysis *analysis_of_file(const char *path, const AnalysisOptions *options, Error *error);

void analysis_destroy(Analysis *analysis);
