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
// Where intervals follow no pattern of up to three beats and typically differ by more than this, as
// a natural log, some beats are too weak to show. A sound pulse shows nearly all of its beats well.
static const double MOST_SCATTER = 0.24;
static const double SOUND_SHARE = 0.9;
enum { LONGEST_PATTERN = 3, SCATTER_REACH = 32 };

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

static bool is_scattered(const BeatList *beats, size_t middle) {
    size_t first = size_max(middle, SCATTER_REACH + LONGEST_PATTERN) - SCATTER_REACH;
    size_t end = size_min(middle + SCATTER_REACH, beats->count);
    double good = 0;
    for (size_t i = first; i < end; i++) {
        good += beats->items[i].good;
    }
    bool has_pattern = end < first + GROUP || good >= SOUND_SHARE * (double)(end - first);
    for (size_t lag = 1; !has_pattern && lag <= LONGEST_PATTERN; lag++) {
        double excess = 0;
        for (size_t i = first; i < end; i++) {
            double step = fabs(log(beats->items[i].ibi_ms / beats->items[i - lag].ibi_ms));
            excess += isnan(step) ? 0 : step - MOST_SCATTER;
        }
        has_pattern = excess <= 0;
    }
    return !has_pattern;
}

void pauses_mark(const BeatList *beats, bool *counted) {
    for (size_t first = 0; first < beats->count; first += GROUP) {
        bool is_lost = is_scattered(beats, first + GROUP / 2);
        double longest_ms = PAUSE_RATIO * own_interval_ms(beats, first + GROUP / 2);
        for (size_t i = first; i < size_min(first + GROUP, beats->count); i++) {
            counted[i] = counted[i] && !is_lost && !(beats->items[i].ibi_ms > longest_ms);
        }
    }
}
