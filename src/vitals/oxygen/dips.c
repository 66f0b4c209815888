#include "vitals/oxygen/dips.h"

#include "dsp/stats.h"
#include "vitals/oxygen/trough.h"

#include <math.h>
#include <stdlib.h>

// On a resting finger, posture and the vessels' tone move the SpO2 from R by less than this.
#define LEAST_FALL_PCT 1.5
// Breathing and the vessels move the trend by less than this, in percent.
#define LEAST_DEPTH_PCT 2.0
// What else moves with the heart adds to both LEDs' pulses. In a pulse weaker than this, that
// moves R by more, in proportion.
#define AMPLE_PERFUSION_PCT 0.6
// A fall that the other sign confirms needs this share of what it needs alone, and one whose
// recovery is not seen this multiple.
#define CONFIRMED_SHARE 0.6
#define OPEN_FACTOR 1.7
// A fall of R stands this many standard errors clear of its noise.
#define CLEAR_ERRORS 5.0
// A fall of either sign is this many times what that sign wanders by in ten seconds.
#define CLEAR_WANDERS 6.0
// Through a finger at 624 nm a point of saturation lowers the trend by up to this, in percent.
#define MOST_DEPTH_PER_POINT 2.5
// Slower than 2 % a minute is drift: warming LEDs, or a finger settling.
#define LEAST_FALL_PCT_PER_S 0.033
// A dip starts and ends this share of its depth from the level outside it. R is the noisier.
#define TREND_EDGE_SHARE 0.1
#define SPO2_EDGE_SHARE 0.2

enum {
    SHORTEST_DIP_S = 14, // a twitch spoils the R of eight seconds
    SIDE_S = 20,         // of R before and after a dip of the trend, to hold it against
    POOLED_S = 8,        // neighbouring seconds share their beats for this long
    SAME_DIP_S = 15,     // the two signs of one dip reach their nadirs within this time
};

// A stretch in which no finger is lost.
typedef struct {
    const Series *series;
    Course spo2, trend; // the trend as 100 times its logarithm, so that a fall is a share
    double volume_ratio;
    float *scratch;
} Signs;

double dips_least_fall_pct(const Series *series, size_t first, size_t end) {
    double perfusion_pct = 0;
    double error_pct = 0;
    double count = 0;
    for (size_t i = first; i < end; i++) {
        const Second *second = &series->items[i];
        if (isfinite(second->spo2_error_pct + second->perfusion_pct)) {
            perfusion_pct += second->perfusion_pct;
            error_pct += second->spo2_error_pct;
            count++;
        }
    }
    if (2 * count <= (double)(end - first)) {
        return NAN;
    }
    return fmax(LEAST_FALL_PCT * fmax(1, AMPLE_PERFUSION_PCT * count / perfusion_pct),
                CLEAR_ERRORS * error_pct / count);
}

double dips_least_depth_pct(const Series *series, size_t first, size_t end) {
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        count += isfinite(series->items[i].trend_pct) != 0;
    }
    return 2 * count > end - first ? LEAST_DEPTH_PCT : NAN;
}

static double least_fall_in(const Signs *signs, const Trough *trough) {
    return dips_least_fall_pct(signs->series, trough->start, trough->recovery);
}

static double wander_of(const Signs *signs, const Course *course, const Trough *trough) {
    Course whole = {course->values, .end = signs->series->count};
    return course_wander(&whole, trough, signs->scratch);
}

static bool is_pulse_dip(const Signs *signs, const Trough *trough) {
    double least = least_fall_in(signs, trough);
    double size = fmin(trough->prominence, trough->fall / CONFIRMED_SHARE);
    double error = signs->series->items[trough->nadir].spo2_error_pct;
    if (trough->is_open) {
        size = trough->has_rest && trough->is_gradual ? trough->fall / OPEN_FACTOR : 0;
    }
    return size >= least && trough->fall >= CLEAR_ERRORS * error &&
           trough->recovery - trough->start >= SHORTEST_DIP_S &&
           size >= CLEAR_WANDERS * wander_of(signs, &signs->spo2, trough);
}

// Blood that drains from the finger brightens IR more than red, which also lowers the trend.
static bool is_from_oxygen(const Signs *signs, const Trough *trough) {
    const double *before = signs->series->items[trough->start].steady_level;
    const double *after = signs->series->items[trough->nadir].steady_level;
    double red_fall = log(before[LED_RED] / after[LED_RED]);
    double ir_fall = log(before[LED_IR] / after[LED_IR]);
    return red_fall - signs->volume_ratio * ir_fall > (red_fall - ir_fall) / 2;
}

static bool is_level_trough(const Signs *signs, const Trough *trough) {
    return trough->fall >= CONFIRMED_SHARE * LEAST_DEPTH_PCT && trough->has_rest &&
           trough->is_gradual &&
           trough->fall >= LEAST_FALL_PCT_PER_S * (double)(trough->nadir - trough->start) &&
           is_from_oxygen(signs, trough);
}

typedef struct {
    double fall_pct, error_pct;
} Fit;

// The fall of SpO2 that has the shape of the trend's trough, by least squares. The shape does not
// come from R, so R's noise cannot pick it. NaN if R does not cover the trough.
static Fit fit_spo2(const Signs *signs, const Trough *trough) {
    double count = 0, shapes = 0, squares = 0, values = 0, products = 0, errors = 0, deepest = 0;
    size_t end = size_min(trough->recovery + SIDE_S, signs->trend.end);
    for (size_t i = trough->start - size_min(trough->start - signs->trend.first, SIDE_S); i < end;
         i++) {
        bool is_inside = i > trough->start && i < trough->recovery;
        double shape =
            is_inside ? clamp((trough->baseline - signs->trend.values[i]) / trough->fall, 0, 1) : 0;
        double error = signs->series->items[i].spo2_error_pct;
        if (isfinite(shape + signs->spo2.values[i] + error)) {
            count++;
            shapes += shape;
            squares += shape * shape;
            values += signs->spo2.values[i];
            products += shape * signs->spo2.values[i];
            errors += error;
            deepest = fmax(deepest, shape);
        }
    }
    double spread = deepest > 0.5 ? squares - shapes * shapes / count : NAN;
    return (Fit){(shapes * values / count - products) / spread,
                 errors / count * sqrt(POOLED_S / spread)};
}

static Dip dip_of(const Signs *signs, const Trough *trough, DipEvidence evidence) {
    const Second *seconds = signs->series->items;
    return (Dip){seconds[trough->start].time_s,
                 seconds[trough->nadir].time_s,
                 trough->recovery < signs->trend.end ? seconds[trough->recovery].time_s : NAN,
                 NAN,
                 NAN,
                 evidence,
                 trough->is_open};
}

static double depth_pct_of(double log_fall) {
    return -100 * expm1(-log_fall / 100);
}

// A trough of the trend is a dip if R confirms it, or is too noisy to have shown it.
static bool judge_level(const Signs *signs, const Trough *trough, Dip *dip) {
    if (!is_level_trough(signs, trough)) {
        return false;
    }
    Fit fit = fit_spo2(signs, trough);
    double least = least_fall_in(signs, trough);
    double expected = trough->fall / MOST_DEPTH_PER_POINT;
    bool is_confirmed = fit.fall_pct >= CONFIRMED_SHARE * least &&
                        fit.fall_pct >= CONFIRMED_SHARE * CLEAR_ERRORS * fit.error_pct;
    bool is_contradicted = fit.fall_pct + 2 * fit.error_pct < fmax(expected, LEAST_FALL_PCT);
    double size = trough->is_open ? trough->fall / OPEN_FACTOR : trough->fall;
    bool stands_alone = size >= LEAST_DEPTH_PCT &&
                        size >= 2 * CLEAR_WANDERS * wander_of(signs, &signs->trend, trough);
    *dip = dip_of(signs, trough, is_confirmed ? EVIDENCE_BOTH : EVIDENCE_LEVEL);
    dip->depth_pct = depth_pct_of(trough->fall);
    dip->spo2_fall_pct = is_confirmed ? fit.fall_pct : NAN;
    return is_confirmed || (stands_alone && !is_contradicted);
}

// A mean over a parabola's bottom lies above it by a third of the rise at the mean's two ends.
static double lost_in_pooling(const Course *course, size_t nadir) {
    size_t reach = POOLED_S / 2;
    if (nadir < course->first + reach || nadir + reach >= course->end) {
        return 0;
    }
    const float *bottom = course->values + nadir;
    return fmax(0, ((*(bottom - reach) + bottom[reach]) / 2 - *bottom) / 3);
}

static bool judge_pulse(const Signs *signs, const Trough *trough, Dip *dip) {
    if (!is_pulse_dip(signs, trough)) {
        return false;
    }
    *dip = dip_of(signs, trough, EVIDENCE_PULSE);
    dip->spo2_fall_pct = trough->fall + lost_in_pooling(&signs->spo2, trough->nadir);
    dip->depth_pct =
        depth_pct_of(signs->trend.values[trough->start] - signs->trend.values[trough->nadir]);
    return true;
}

// Puts a dip in its place in time. Where the trend has one already, R adds its evidence to that,
// and gives it its times and its fall, since the vessels and the finger's pressure bend the trend.
static bool merge(DipList *dips, Dip dip) {
    size_t place = 0;
    for (; place < dips->count && dips->items[place].start_s <= dip.nadir_s + SAME_DIP_S; place++) {
        Dip *known = &dips->items[place];
        bool is_inside = dip.nadir_s >= known->start_s && !(dip.nadir_s > known->recovered_s);
        if (known->evidence != EVIDENCE_PULSE && dip.evidence == EVIDENCE_PULSE && is_inside) {

            dip.depth_pct = known->depth_pct;
            dip.evidence = EVIDENCE_BOTH;
            *known = dip;
            return true;
        }
    }
    if (!array_push(dips, dip)) {
        return false;
    }
    for (place = dips->count - 1; place > 0 && dips->items[place - 1].nadir_s > dip.nadir_s;
         place--) {
        dips->items[place] = dips->items[place - 1];
    }
    dips->items[place] = dip;
    return true;
}

static bool search(const Signs *signs, Course course,
                   bool (*judge)(const Signs *, const Trough *, Dip *), DipList *dips) {
    for (size_t i = course.first; i < course.end; i++) {
        Trough trough;
        Dip dip;
        if (i > course.first && trough_at(&course, i, &trough) && judge(signs, &trough, &dip)) {
            if (!merge(dips, dip)) {
                return false;
            }
            course.first = trough.recovery;
            course.resting = trough.baseline;
        }
    }
    return true;
}

bool dips_find(const Series *series, double volume_ratio, DipList *dips) {
    *dips = (DipList){0};
    size_t count = series->count;
    float *values = calloc(3 * count + 1, sizeof *values);
    if (values == NULL) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const Second *second = &series->items[i];
        values[i] = isfinite(second->spo2_error_pct) ? (float)second->steady_spo2_pct : NAN;
        values[count + i] = (float)(100 * log1p(second->trend_pct / 100));
    }
    bool is_done = true;
    for (size_t first = 0, end = 0; is_done && first < count; first = ++end) {
        while (end < count && series->items[end].quality != QUALITY_NO_PULSE) {
            end++;
        }
        Signs signs = {series,
                       {values, first, end, INFINITY, SPO2_EDGE_SHARE},
                       {values + count, first, end, INFINITY, TREND_EDGE_SHARE},
                       fmin(volume_ratio, 1),
                       values + 2 * count};
        is_done = search(&signs, signs.trend, judge_level, dips) &&
                  search(&signs, signs.spo2, judge_pulse, dips);
    }
    free(values);
    return is_done;
}

const char *evidence_name(DipEvidence evidence) {
    static const char *const NAMES[] = {"both", "pulse", "level"};
    return NAMES[evidence];
}
