// Finds the channels that --red, --ir, --ppg and --ref-channel name, or that their titles suggest.
#pragma once

#include "frontend/front_end.h"

#define NO_CHANNEL SIZE_MAX

// The channels that the user has chosen, or else that their names point to. NO_CHANNEL for none.
typedef struct {
    size_t led[LED_COUNT];
    size_t pulse; // one channel that holds everything
    size_t reference;
    bool is_chosen; // by an option, not by a name
} Columns;

bool columns_resolve(const SourceInfo *info, const SignalOptions *options, Columns *columns,
                     Error *error);

// The named columns of a plain pulse wave: red and IR, or the only one. Returns how many.
size_t columns_named(const Columns *columns, size_t named[LED_COUNT]);
