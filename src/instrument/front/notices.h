// What the front end has to warn of, in words.
#pragma once

#include "instrument/front/plan.h"

// Missing carriers or slots, a clock that is off, and the mains on a carrier.
void notices_of_drive(const Plan *plan, const FrontEnd *front, Warnings *warnings);

void notices_of_clipping(const Channel *channel, const SpanList *clipped, Warnings *warnings);
