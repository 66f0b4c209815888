// The textbook lock-in of `demod --lab`: a value for every sample, at the nominal carriers.
#pragma once

#include "frontend/front_end.h"

// Reads a file into the sink with the lanes of `front`, which it fills in.
bool teaching_lockin_run(Source *source, const SignalOptions *options, LightSink sink,
                         FrontEnd *front, Progress progress, Error *error);
