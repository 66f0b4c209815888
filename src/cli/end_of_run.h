// The end of a run: everything is closed, and the recording is summed up and named.
#pragma once

#include "cli/command.h"
#include "cli/live.h"

// Has the deadline name the recording, should it come first.
void closing_prepare(const char *recording);

// Frees what a run that never started has opened.
void closing_release(Live *live);

// `failure` is what ended the run, or NULL.
ExitStatus closing_finish(Live *live, const AnalysisOptions *options, const Error *failure);
