// What a capture says of the breath-holds that are marked in it.
#pragma once

#include "formats/markers.h"
#include "vitals/vitals.h"

typedef struct {
    Span span;
    const Dip *dip; // the largest that the hold can have caused, or NULL
    // The smallest dip that would have shown: in points by R, and in percent by the trend alone.
    // Each is NaN where that sign is missing at the end of the hold.
    double least_fall_pct, least_depth_pct;
    bool is_cut_short; // the capture ends before the finger can have seen the hold's end
} BreathHold;

bool marker_is_breath_hold(const Marker *marker);

// Makes this the only hold among markers that are in order of time. False when memory runs out.
bool breath_hold_replace(MarkerList *markers, Span hold);

// For a marker of a breath-hold. False if that lies outside the part that was analysed.
bool breath_hold_judge(const Marker *marker, const Vitals *vitals, BreathHold *hold);

// The longest hold in that part. All is NaN and NULL if there is none.
BreathHold breath_hold_longest(const MarkerList *markers, const Vitals *vitals);

// The dip with the largest fall of saturation, or else of the trend; NULL if there is none.
const Dip *largest_dip(const DipList *dips, Span nadir_within);
