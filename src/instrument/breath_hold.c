#include "instrument/breath_hold.h"

#include "base/text.h"
#include "dsp/stats.h"

#include <math.h>

// Blood takes this long from the lungs to a finger: usually, and at the most.
static const double USUAL_LAG_S = 15, LONGEST_LAG_S = 45;

bool marker_is_breath_hold(const Marker *marker) {
    return marker->end_s > marker->start_s && text_equals_loosely(marker->text, MARKER_BREATH_HOLD);
}

bool breath_hold_replace(MarkerList *markers, Span hold) {
    size_t kept = 0;
    for (size_t i = 0; i < markers->count; i++) {
        if (!marker_is_breath_hold(&markers->items[i])) {
            markers->items[kept++] = markers->items[i];
        }
    }
    markers->count = kept;
    Marker given = {hold.start_s, hold.end_s, MARKER_BREATH_HOLD};
    if (!array_push(markers, given)) {
        return false;
    }
    for (; kept > 0 && markers->items[kept - 1].start_s > hold.start_s; kept--) {
        markers->items[kept] = markers->items[kept - 1];
    }
    markers->items[kept] = given;
    return true;
}

static bool is_larger(const Dip *dip, const Dip *other) {
    return isnan(dip->spo2_fall_pct + other->spo2_fall_pct)
               ? dip->depth_pct > other->depth_pct
               : dip->spo2_fall_pct > other->spo2_fall_pct;
}

const Dip *largest_dip(const DipList *dips, Span nadir_within) {
    const Dip *largest = NULL;
    for (size_t i = 0; i < dips->count; i++) {
        const Dip *dip = &dips->items[i];
        if (dip->nadir_s >= nadir_within.start_s && dip->nadir_s <= nadir_within.end_s &&
            (largest == NULL || is_larger(dip, largest))) {
            largest = dip;
        }
    }
    return largest;
}

static size_t row_at(const Series *series, double time_s) {
    return (size_t)clamp(ceil(time_s - series->items[0].time_s), 0, (double)series->count);
}

bool breath_hold_judge(const Marker *marker, const Vitals *vitals, BreathHold *hold) {
    const Series *series = &vitals->series;
    if (series->count == 0 || row_at(series, marker->start_s) == row_at(series, marker->end_s)) {
        return false;
    }
    size_t first = row_at(series, marker->end_s - USUAL_LAG_S);
    size_t end = row_at(series, marker->end_s + USUAL_LAG_S);
    bool is_readable = vitals->led_count == LED_COUNT && vitals->oxygen.swap == SWAP_NONE;
    *hold = (BreathHold){
        .span = {marker->start_s, marker->end_s},
        .dip = largest_dip(&vitals->dips, (Span){marker->start_s, marker->end_s + LONGEST_LAG_S}),
        .least_fall_pct = is_readable ? dips_least_fall_pct(series, first, end) : NAN,
        .least_depth_pct = is_readable ? dips_least_depth_pct(series, first, end) : NAN,
        .is_cut_short = end == series->count,
    };
    return true;
}

BreathHold breath_hold_longest(const MarkerList *markers, const Vitals *vitals) {
    BreathHold longest = {{NAN, NAN}, .least_fall_pct = NAN, .least_depth_pct = NAN};
    for (size_t i = 0; i < markers->count; i++) {
        BreathHold hold;
        if (marker_is_breath_hold(&markers->items[i]) &&
            breath_hold_judge(&markers->items[i], vitals, &hold) &&
            !(hold.span.end_s - hold.span.start_s <= longest.span.end_s - longest.span.start_s)) {
            longest = hold;
        }
    }
    return longest;
}
