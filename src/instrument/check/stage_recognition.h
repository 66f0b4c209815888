// Tells from a capture how far the bench was built when it was taken.
#pragma once

#include "instrument/checkup.h"

// What has a pulse, or no tones, is BUILD_FINGER. The analysis is of the same source and options.
// A photodiode that sees one LED in a dark room cannot be told from that LED's resistor.
BuildStage stage_recognise(Source *source, const Analysis *analysis,
                           const AnalysisOptions *options);
