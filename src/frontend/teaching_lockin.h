// The teaching recurrence as a front end: a value for every sample, at the nominal carriers.
#pragma once

#include "frontend/pipeline.h"

// Reads a file into the sink with the lanes of `front`, which it fills in.
bool lab_run(Source *source, const SignalOptions *options, LightSink sink, FrontEnd *front,
             Progress progress, Error *error);
