// The end of a run: everything is closed, and the recording is summed up and named.
#pragma once

#include "cli/command.h"
#include "cli/live.h"

// Sets the line that names the recording if a signal ends the program before the summary is done.
void end_of_run_prepare(const char *recording);

// Frees what a run that never started has opened.
void end_of_run_release(Live *live);

// `failure` is what ended the run, or NULL.
ExitStatus end_of_run_finish(Live *live, const AnalysisOptions *options, const Error *failure);
