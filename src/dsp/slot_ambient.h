// Takes the room light out of one LED's slot.
//
// The frame rate lies near the lamps' flicker, so whatever is left of that aliases into the pulse
// band. The neighbouring dark slots follow smooth light well, but miss a sharp flicker; the light a
// whole number of flicker periods before and after matches any flicker, if those moments are dark.
// All three readings (neighbours, 50 Hz mains, 60 Hz mains) are taken, and the smoothest is used.
#pragma once

#include "dsp/slot_search.h"

// How far to each side of a slot the room light may be taken from.
#define AMBIENT_REACH_S 0.085

enum { AMBIENT_METHODS = 3 };

typedef struct {
    SlotPattern pattern;
    size_t slot;
    SlotContrast contrast;
    double rate_hz;
    double roughness[AMBIENT_METHODS];
    size_t blind_runs[AMBIENT_METHODS]; // runs in which the method found no dark moment
} SlotAmbient;

SlotAmbient slot_ambient_make(const SlotPattern *pattern, Led led, double rate_hz);

// The LED's light in each of a run of frames.
void slot_ambient_read(SlotAmbient *room, Integral integral, const SlotClock *frames, size_t count,
                       double *light);

// The mains whose flicker is so nearly in step with the frames that it cannot be taken out, or 0.
double slot_ambient_blind_mains_hz(const SlotAmbient *room);
