#include "vitals/beats/pauses.h"

#include "dsp/stats.h"

#include <math.h>

// Each group of beats is compared with the intervals this far on either side of its middle, which
// is far enough to see past a run in which every second beat makes no pulse.
enum { GROUP = 16, REACH = 64 };
// The heart's own interval is a low quantile of those that repeat the one before within this share.
static const double STEADY = 0.1;
static const double OWN_QUANTILE = 0.25;
// The pause after an early beat that does show is shorter than this many of them.
static const double PAUSE_RATIO = 1.7;

// NaN unless a third of the intervals are steady.
static double own_interval_ms(const BeatList *beats, size_t middle) {
    float steady[2 * REACH];
    size_t count = 0;
    size_t first = size_max(middle, REACH + 1) - REACH;
    size_t end = size_min(middle + REACH, beats->count);
    for (size_t i = first; i < end; i++) {
        const Beat *beat = &beats->items[i];
        steady[count] = (float)beat->ibi_ms;
        count += fabs(beat->ibi_ms - beat[-1].ibi_ms) < STEADY * beat->ibi_ms;
    }
    return 3 * count > end - first ? stats_quantile(steady, count, OWN_QUANTILE) : NAN;
}

void pauses_mark(const BeatList *beats, bool *counted) {
    for (size_t first = 0; first < beats->count; first += GROUP) {
        double longest_ms = PAUSE_RATIO * own_interval_ms(beats, first + GROUP / 2);
        for (size_t i = first; i < size_min(first + GROUP, beats->count); i++) {
            counted[i] = counted[i] && !(beats->items[i].ibi_ms > longest_ms);
        }
    }
}
