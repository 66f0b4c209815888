#include "vitals/oxygen/trough.h"

#include "base/array.h"
#include "dsp/stats.h"

#include <math.h>

// Before a bend, the course falls at under this share of the pace after it.
#define MOST_EARLIER_PACE 0.4
// The wander is this quantile of all changes, so that other troughs do not count as wander.
#define WANDER_QUANTILE 0.35

enum {
    LONGEST_FALL_S = 120,
    LONGEST_RECOVERY_S = 75, // what stays down for longer is a new level
    NADIR_REACH_S = 15,      // a nadir is the lowest point this far to either side
    BASELINE_S = 12,
    LEAST_BASELINE_S = 5,
    SUDDEN_S = 3,     // the smoothing spreads two thirds of a step over this time
    OVERSHOOT_S = 45, // after a recovery, the course may stand above its resting level this long
    WANDER_S = 10,
    WANDER_REACH_S = 300,
};

static size_t earlier(const Course *course, size_t index, size_t seconds) {
    return index - size_min(seconds, index - course->first);
}

static size_t next_known(const Course *course, size_t index) {
    while (isnan(course->values[index])) {
        index++;
    }
    return index;
}

// Of equal values the first counts as the lowest.
static size_t fall_from(const Course *course, size_t nadir) {
    size_t from = nadir;
    size_t limit = earlier(course, nadir, LONGEST_FALL_S);
    while (from > limit && !(course->values[from - 1] <= course->values[nadir])) {
        from--;
    }
    return from;
}

static size_t rise_end(const Course *course, size_t nadir) {
    size_t end = nadir;
    size_t limit = size_min(nadir + LONGEST_RECOVERY_S, course->end);
    while (end < limit && !(course->values[end] < course->values[nadir])) {
        end++;
    }
    return end;
}

static size_t highest(const Course *course, size_t first, size_t end) {
    size_t top = next_known(course, first);
    for (size_t i = top; i < end; i++) {
        top = course->values[i] > course->values[top] ? i : top;
    }
    return top;
}

// Where the course stands highest above the straight line that leads to the nadir.
static size_t find_bend(const Course *course, size_t from, size_t nadir) {
    double fall = course->values[from] - course->values[nadir];
    size_t bend = from;
    double most = -INFINITY;
    for (size_t i = from; i < nadir; i++) {
        double height = course->values[i] + fall * (double)(i - from) / (double)(nadir - from);
        if (height > most) {
            most = height;
            bend = i;
        }
    }
    return bend;
}

static void find_baseline(const Course *course, size_t bend, Trough *trough) {
    const float *values = course->values;
    size_t from = next_known(course, earlier(course, bend, BASELINE_S));
    float held[BASELINE_S + 1];
    size_t count = 0;
    for (size_t i = from; i <= bend; i++) {
        count = stats_append(held, count, values[i]);
    }
    double pace = (values[bend] - values[trough->nadir]) / (double)(trough->nadir - bend);
    trough->has_rest =
        count >= LEAST_BASELINE_S &&
        values[from] - values[bend] <= MOST_EARLIER_PACE * pace * (double)(bend - from);
    trough->baseline = fmin(stats_median(held, count), values[bend]);
    if (bend < course->first + OVERSHOOT_S) {
        trough->baseline = fmin(trough->baseline, course->resting);
    }
    trough->fall = trough->baseline - values[trough->nadir];
    trough->start = trough->nadir;
    while (trough->start > bend &&
           !(values[trough->start] >= trough->baseline - course->edge_share * trough->fall)) {
        trough->start--;
    }
}

static bool is_gradual(const float *values, const Trough *trough) {
    double seen = 0;
    for (size_t i = trough->start; i < trough->nadir; i++) {
        if (values[i] - values[size_min(i + SUDDEN_S, trough->nadir)] > trough->fall / 2) {
            return false;
        }
        double change = values[i] - values[i + 1];
        seen += isnan(change) ? 0 : change;
    }
    return seen > trough->fall / 2;
}

// False if the course stays down.
static bool find_recovery(const Course *course, size_t end, Trough *trough) {
    const float *values = course->values;
    double bottom = values[trough->nadir];
    size_t top = highest(course, trough->nadir, end);
    double rise = fmin(values[top] - bottom, trough->fall);
    trough->recovery = course->end;
    trough->is_open = rise < trough->fall / 2;
    if (trough->is_open) {
        size_t long_ago = earlier(course, course->end, LONGEST_RECOVERY_S);
        return end == course->end &&
               (long_ago < trough->start || !(values[long_ago] < bottom + trough->fall / 3));
    }
    bool is_still_rising =
        top + SUDDEN_S >= course->end && rise < (1 - course->edge_share) * trough->fall;
    if (!is_still_rising) {
        trough->recovery = trough->nadir;
        while (!(values[trough->recovery] - bottom >= (1 - course->edge_share) * rise)) {
            trough->recovery++;
        }
    }
    trough->prominence = fmin(trough->prominence, values[top] - bottom);
    return true;
}

// With no recovery to go by, the fall must lead under the usual level, and not back from a peak.
static bool is_under_rest(const Course *course, const Trough *trough) {
    float before[LONGEST_FALL_S + 1];
    size_t count = 0;
    for (size_t i = earlier(course, trough->start, LONGEST_FALL_S); i <= trough->start; i++) {
        count = stats_append(before, count, course->values[i]);
    }
    return stats_median(before, count) - course->values[trough->nadir] > trough->fall / 2;
}

bool trough_at(const Course *course, size_t nadir, Trough *trough) {
    if (isnan(course->values[nadir])) {
        return false;
    }
    size_t end = rise_end(course, nadir);
    if (end <= nadir + NADIR_REACH_S && end < course->end) {
        return false;
    }
    size_t from = fall_from(course, nadir);
    if ((from + NADIR_REACH_S > nadir && from > course->first) ||
        next_known(course, from) == nadir) {
        return false;
    }
    from = next_known(course, from);
    *trough = (Trough){.nadir = nadir};
    trough->prominence = course->values[highest(course, from, nadir)] - course->values[nadir];
    find_baseline(course, find_bend(course, from, nadir), trough);
    trough->is_gradual = is_gradual(course->values, trough);
    return trough->fall > 0 && find_recovery(course, end, trough) &&
           (!trough->is_open || is_under_rest(course, trough));
}

double course_wander(const Course *course, const Trough *trough, float *scratch) {
    size_t count = 0;
    size_t end = size_min(trough->nadir + WANDER_REACH_S, course->end);
    for (size_t i = earlier(course, trough->nadir, WANDER_REACH_S); i + WANDER_S < end; i++) {
        if (i + WANDER_S <= trough->start || i >= trough->recovery) {
            count = stats_append(scratch, count,
                                 fabsf(course->values[i + WANDER_S] - course->values[i]));
        }
    }
    return count >= WANDER_S ? stats_quantile(scratch, count, WANDER_QUANTILE) : 0;
}
