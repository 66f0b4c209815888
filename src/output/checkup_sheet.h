// Writes the result of `check` as text or as JSON.
#pragma once

#include "instrument/checkup.h"
#include "output/json.h"

void checkup_write_text(FILE *stream, const Checkup *checkup, bool colour);

// NULL when memory runs out.
json_t *checkup_json(const Checkup *checkup);
