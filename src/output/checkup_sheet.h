// Writes the result of `check` as text or as JSON.
#pragma once

#include "instrument/checkup.h"
#include "output/json.h"

void checkup_write_text(FILE *stream, const Checkup *checkup, bool colour);

// NULL when memory runs out.
json_t *checkup_json(const Checkup *checkup);

typedef void ResultTaker(void *context, const char *label, const char *text);

// Hands over what a wired stage is measured for: the tones, the fit or the currents.
void checkup_list_results(const Checkup *checkup, const char *plus_minus, ResultTaker *take,
                          void *context);
