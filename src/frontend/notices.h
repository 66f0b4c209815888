// What the front end has to warn of, in words.
#pragma once

#include "frontend/plan.h"

enum { NOTICE_REMEDY_SIZE = 64 };

// The remedy that names a clear pair, if there is one.
void notices_suggestion(const double clear_hz[LED_COUNT], char remedy[NOTICE_REMEDY_SIZE]);

// Missing carriers or slots, a clock that is off, and the mains on a carrier.
void notices_of_drive(const Plan *plan, const FrontEnd *front, Warnings *warnings);

void notices_of_mono(Warnings *warnings);

// `spare` is a channel that both LEDs could be read from instead, or NULL.
void notices_of_clipping(const Channel *channel, const SpanList *clipped, const Channel *spare,
                         Warnings *warnings);
