// The lock-in's output as CSV: a row for each moment, or one for each LED over the whole capture.
#pragma once

#include "dsp/average.h"
#include "frontend/pipeline.h"
#include "output/csv.h"

// Set the first four; the rest starts as zeros.
typedef struct {
    Csv csv;
    const char *path; // of its stream
    bool with_phase, names_channels;
    bool has_header;
    int time_decimals;
    SignalKind signal; // that the rows were recovered from
} DemodTable;

// A LightSink's function, for a DemodTable.
bool demod_table_take(void *table, const FrontEnd *front, const LightBlock *block, Error *error);

// `averages` has one for each lane.
void demod_table_write_averages(DemodTable *table, const FrontEnd *front, const Average *averages);
