// Writes the chosen variables of a MATLAB file as a text table. The reader of tables then finds the
// time's unit, the gaps and the rate, by the same rules as for any export.
#pragma once

#include "formats/matlab/choice.h"

// A vector, or one column or row of a matrix, of a loaded variable.
typedef struct {
    const Variable *variable;
    size_t place; // among those of its variable
} Series;

typedef struct {
    Series time; // its variable is NULL if there is none
    bool is_time_named;
    Series channels[SOURCE_MOST_CHANNELS];
    size_t channel_count;
    double rate_hz; // NaN if no variable gives one
} MatTable;

// With no variable named as the time, a first series that always rises is taken for it.
void mat_table_arrange(const Choice *choice, MatTable *table);

// The channels are titled "ch1" and so on, and the rate is in the header.
bool mat_table_write(const MatTable *table, int descriptor, Error *error);
