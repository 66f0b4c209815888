// Which channel of a source a name or a number stands for.
#pragma once

#include "frontend/pipeline.h"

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
