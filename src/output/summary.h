// An analysis for a person, and for a script.
#pragma once

#include "instrument/analysis.h"
#include "output/json.h"

#define NOT_A_MEDICAL_DEVICE "pulselock is a teaching instrument, not a medical device."

void summary_write_text(FILE *stream, const Analysis *analysis, bool colour);

// The kind of signal, its rate and the columns that were read, as a phrase.
void summary_describe_signal(const Analysis *analysis, char *text, size_t size);

// NULL when memory runs out.
json_t *summary_json(const Analysis *analysis);

// One second as an object with the keys of --series.
json_t *summary_second_json(const Second *second);
