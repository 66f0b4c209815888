#include "vitals/oxygen/dips.h"

#include "dsp/stats.h"

#include <math.h>

// Breathing and the tone of the vessels move a resting finger's trend by less than this.
#define LEAST_DEPTH_PCT 1.0
// Slower than 2 % a minute is drift: warming LEDs, or a finger settling.
#define LEAST_FALL_PCT_PER_S 0.033
// A dip begins at a bend: before it, the trend falls at under this share of the dip's pace.
#define MOST_EARLIER_PACE 0.4
// A dip has started, and is over, this share of its depth from the level outside it.
#define EDGE_SHARE 0.1

enum {
    LONGEST_FALL_S = 90,
    LONGEST_RECOVERY_S = 60, // what stays down for longer is a new level
    NADIR_REACH_S = 15,      // a nadir is the lowest point this far to either side
    BASELINE_S = 20,
    LEAST_BASELINE_S = 5,
    STEP_S = 3,       // the smoothing spreads two thirds of a sudden step over this time
    OVERSHOOT_S = 45, // after a recovery, the trend may stand above its resting level this long
};

// The seconds that a dip may span: no finger is lost among them.
typedef struct {
    const Second *seconds;
    size_t first, end;
    double volume_ratio;
    double resting_pct; // the baseline of the dip that ended at `first`, or infinity
} Stretch;

static double trend_at(const Stretch *stretch, size_t index) {
    return stretch->seconds[index].trend_pct;
}

static size_t earlier(const Stretch *stretch, size_t index, size_t seconds) {
    return index - size_min(seconds, index - stretch->first);
}

static size_t next_known(const Stretch *stretch, size_t index) {
    while (isnan(trend_at(stretch, index))) {
        index++;
    }
    return index;
}

static bool is_nadir(const Stretch *stretch, size_t index) {
    size_t end = size_min(index + NADIR_REACH_S + 1, stretch->end);
    for (size_t i = earlier(stretch, index, NADIR_REACH_S); i < end; i++) {
        if (trend_at(stretch, i) < trend_at(stretch, index)) {
            return false;
        }
    }
    return !isnan(trend_at(stretch, index));
}

// Where the trend stands highest above the straight line that leads to the nadir.
static size_t find_bend(const Stretch *stretch, size_t nadir) {
    size_t from = next_known(stretch, earlier(stretch, nadir, LONGEST_FALL_S + BASELINE_S));
    double fall = fmax(trend_at(stretch, from) - trend_at(stretch, nadir), 0);
    size_t bend = from;
    double highest = -INFINITY;
    for (size_t i = from; i < nadir; i++) {
        double height = trend_at(stretch, i) + fall * (double)(i - from) / (double)(nadir - from);
        if (height > highest) {
            highest = height;
            bend = i;
        }
    }
    return bend;
}

// The level that the trend held up to the bend; NaN if it held none.
static double find_baseline(const Stretch *stretch, size_t bend, size_t nadir) {
    size_t from = next_known(stretch, earlier(stretch, bend, BASELINE_S));
    float values[BASELINE_S + 1];
    size_t count = 0;
    for (size_t i = from; i <= bend; i++) {
        if (!isnan(trend_at(stretch, i))) {
            values[count++] = (float)trend_at(stretch, i);
        }
    }
    if (count < LEAST_BASELINE_S) {
        return NAN;
    }
    double pace = (trend_at(stretch, bend) - trend_at(stretch, nadir)) / (double)(nadir - bend);
    double earlier_pace =
        (trend_at(stretch, from) - trend_at(stretch, bend)) / (double)(bend - from);
    if (earlier_pace > MOST_EARLIER_PACE * pace) {
        return NAN;
    }
    double baseline = fmin(stats_median(values, count), trend_at(stretch, bend));
    return bend < stretch->first + OVERSHOOT_S ? fmin(baseline, stretch->resting_pct) : baseline;
}

// Blood loses its oxygen gradually. A finger that shifts makes a step, or hides it in a bad
// stretch.
static bool is_gradual(const Stretch *stretch, size_t start, size_t nadir, double fall) {
    double seen = 0;
    for (size_t i = start; i < nadir; i++) {
        if (trend_at(stretch, i) - trend_at(stretch, size_min(i + STEP_S, nadir)) > fall / 2) {
            return false;
        }
        double step = trend_at(stretch, i) - trend_at(stretch, i + 1);
        seen += isnan(step) ? 0 : step;
    }
    return seen > fall / 2 && fall >= LEAST_FALL_PCT_PER_S * (double)(nadir - start);
}

// Blood that drains from the finger brightens IR more than red, which also lowers the trend.
static bool is_from_oxygen(const Stretch *stretch, size_t start, size_t nadir) {
    const double *before = stretch->seconds[start].level;
    const double *after = stretch->seconds[nadir].level;
    double red_fall = log(fabs(before[LED_RED] / after[LED_RED]));
    double ir_fall = log(fabs(before[LED_IR] / after[LED_IR]));
    return red_fall - stretch->volume_ratio * ir_fall > (red_fall - ir_fall) / 2;
}

// Sets where the dip is over, or the stretch's end if that comes first. False if it stays down.
static bool find_recovery(const Stretch *stretch, size_t nadir, double fall, size_t *recovery) {
    size_t end = size_min(nadir + LONGEST_RECOVERY_S, stretch->end);
    size_t top = nadir;
    for (size_t i = nadir; i < end; i++) {
        top = trend_at(stretch, i) > trend_at(stretch, top) ? i : top;
    }
    double rise = fmin(trend_at(stretch, top) - trend_at(stretch, nadir), fall);
    bool is_still_rising = top + STEP_S >= stretch->end && rise < (1 - EDGE_SHARE) * fall;
    if (rise < fall / 2 || is_still_rising) {
        *recovery = stretch->end;
        size_t long_ago = earlier(stretch, stretch->end, LONGEST_RECOVERY_S);
        return end == stretch->end &&
               !(trend_at(stretch, long_ago) < trend_at(stretch, nadir) + EDGE_SHARE * fall);
    }
    *recovery = nadir;
    while (!(trend_at(stretch, *recovery) - trend_at(stretch, nadir) >= (1 - EDGE_SHARE) * rise)) {
        ++*recovery;
    }
    return true;
}

// If a dip has its nadir here, fills it in and moves the stretch's start past it.
static bool take_dip(Stretch *stretch, size_t nadir, Dip *dip) {
    size_t bend = find_bend(stretch, nadir);
    double baseline = find_baseline(stretch, bend, nadir);
    double fall = baseline - trend_at(stretch, nadir);
    double depth_pct = 100 * fall / (100 + baseline);
    if (!(depth_pct >= LEAST_DEPTH_PCT)) {
        return false;
    }
    size_t start = nadir;
    while (start > bend && !(trend_at(stretch, start) >= baseline - EDGE_SHARE * fall)) {
        start--;
    }
    size_t recovery = 0;
    if (!is_gradual(stretch, start, nadir, fall) || !is_from_oxygen(stretch, start, nadir) ||
        !find_recovery(stretch, nadir, fall, &recovery)) {
        return false;
    }
    const Second *seconds = stretch->seconds;
    *dip = (Dip){seconds[start].time_s, seconds[nadir].time_s, depth_pct,
                 recovery < stretch->end ? seconds[recovery].time_s : NAN};
    stretch->first = recovery;
    stretch->resting_pct = baseline;
    return true;
}

bool dips_find(const Series *series, double volume_ratio, DipList *dips) {
    *dips = (DipList){0};
    for (size_t first = 0; first < series->count; first++) {
        Stretch stretch = {series->items, first, first, fmin(volume_ratio, 1), INFINITY};
        while (stretch.end < series->count &&
               series->items[stretch.end].quality != QUALITY_NO_PULSE) {
            stretch.end++;
        }
        for (size_t i = first; i < stretch.end; i++) {
            Dip dip;
            if (i > stretch.first && is_nadir(&stretch, i) && take_dip(&stretch, i, &dip) &&
                !array_push(dips, dip)) {
                return false;
            }
        }
        first = stretch.end;
    }
    return true;
}
