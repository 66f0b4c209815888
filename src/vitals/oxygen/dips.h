// Dips: where the blood lost oxygen and got it back, by the beats' R and by the level of the light.
#pragma once

#include "vitals/series.h"

typedef enum { EVIDENCE_BOTH, EVIDENCE_PULSE, EVIDENCE_LEVEL } DipEvidence;

typedef struct {
    double start_s, nadir_s;
    double recovered_s;   // NaN if the capture ends, or the finger leaves, first
    double depth_pct;     // the fall of the trend, as a share of its level before the dip
    double spo2_fall_pct; // in points; NaN where R is too noisy to tell
    DipEvidence evidence;
    bool is_open; // the seconds end before half of the fall is regained
} Dip;

typedef struct {
    Dip *items;
    size_t count, capacity;
} DipList;

// From the seconds' trend, steady levels and steady SpO2 with its error. `volume_ratio` is how far
// red moves, for each percent that IR does, when only the amount of blood changes: R, or NaN if
// unknown. False when memory runs out.
bool dips_find(const Series *series, double volume_ratio, DipList *dips);

// The smallest fall, in points, that R alone would show as a dip in the seconds from `first` up to
// `end`. NaN if under half of them have an R.
double dips_least_fall_pct(const Series *series, size_t first, size_t end);

// The same for the trend alone, in percent.
double dips_least_depth_pct(const Series *series, size_t first, size_t end);

// "both", "pulse" or "level".
const char *evidence_name(DipEvidence evidence);
