// Dips of the red/IR trend: where the blood lost oxygen, and got it back.
#pragma once

#include "vitals/series.h"

typedef struct {
    double start_s, nadir_s, depth_pct; // the depth is a share of the level before the dip
    double recovered_s;                 // NaN if the capture ends, or the finger leaves, first
} Dip;

typedef struct {
    Dip *items;
    size_t count, capacity;
} DipList;

// From the series' trend and levels. `volume_ratio` is how far red moves, for each percent that IR
// does, when only the amount of blood changes: R, or NaN if unknown. False when memory runs out.
bool dips_find(const Series *series, double volume_ratio, DipList *dips);
