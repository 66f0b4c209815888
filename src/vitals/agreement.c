#include "vitals/agreement.h"

#include <math.h>

// Oximeters average over up to 16 s and a finger lags another by a few; a log may also start early.
enum { EARLIEST_LAG_S = -10, LATEST_LAG_S = 30 };
// With fewer pairs, or a weaker correlation, some lag fits best by chance.
enum { LEAST_PAIRS_FOR_LAG = 10 };
#define LEAST_CORRELATION 0.5
// 95 % of a normal distribution lies within this many standard deviations.
#define LIMIT_DEVIATIONS 1.96

const char *measure_key(Measure measure) {
    static const char *const KEYS[] = {"hr_bpm", "spo2_pct", "resp_brpm"};
    return KEYS[measure];
}

// One column of the series, set against one of the log.
typedef struct {
    const Series *series;
    size_t offset; // of our value in a Second
    const ReadingList *log;
    Measure measure;
    double direction; // 1 where the two rise together, else -1
} Comparison;

static double value_of_second(const Comparison *comparison, double index) {
    if (!(index >= 0 && index < (double)comparison->series->count)) {
        return NAN;
    }
    const char *second = (const char *)&comparison->series->items[(size_t)index];
    return *(const double *)(const void *)(second + comparison->offset);
}

// Between the two seconds around the time, or the nearer one's value if only that has one.
static double value_at(const Comparison *comparison, double time_s) {
    double position = time_s - comparison->series->items[0].time_s;
    double index = floor(position);
    double before = value_of_second(comparison, index);
    double after = value_of_second(comparison, index + 1);
    double between = before + (position - index) * (after - before);
    return !isnan(between) ? between : position - index < 0.5 ? before : after;
}

// The agreement has room for every reading of the log.
static void pair_up(const Comparison *comparison, double lag_s, Agreement *agreement) {
    agreement->count = 0;
    agreement->lag_s = lag_s;
    for (size_t i = 0; i < comparison->log->count; i++) {
        const Reading *reading = &comparison->log->items[i];
        double time_s = reading->time_s - lag_s;
        ReadingPair pair = {time_s, value_at(comparison, time_s),
                            reading->value[comparison->measure]};
        if (!isnan(pair.ours) && !isnan(pair.reference)) {
            agreement->items[agreement->count++] = pair;
        }
    }
}

static double correlation(const Agreement *agreement) {
    double ours = 0;
    double theirs = 0;
    double ours_squared = 0;
    double theirs_squared = 0;
    double products = 0;
    for (size_t i = 0; i < agreement->count; i++) {
        // From the first pair, so that a constant column has a variance of exactly 0.
        double x = agreement->items[i].ours - agreement->items[0].ours;
        double y = agreement->items[i].reference - agreement->items[0].reference;
        ours += x;
        theirs += y;
        ours_squared += x * x;
        theirs_squared += y * y;
        products += x * y;
    }
    double count = (double)agreement->count;
    double spread =
        (count * ours_squared - ours * ours) * (count * theirs_squared - theirs * theirs);
    return spread > 0 ? (count * products - ours * theirs) / sqrt(spread) : 0;
}

static bool pair_at_best_lag(const Comparison *comparison, Agreement *agreement) {
    *agreement = (Agreement){.lower_limit = NAN, .upper_limit = NAN};
    if (comparison->series->count == 0 || comparison->log->count == 0) {
        return true;
    }
    if (!array_reserve(agreement, comparison->log->count)) {
        return false;
    }
    pair_up(comparison, 0, agreement);
    // A lag must not win by leaving most of the readings out.
    size_t least_pairs = size_max(LEAST_PAIRS_FOR_LAG, agreement->count * 2 / 3);
    int best_lag_s = 0;
    double best = LEAST_CORRELATION;
    for (int lag_s = EARLIEST_LAG_S; lag_s <= LATEST_LAG_S; lag_s++) {
        pair_up(comparison, lag_s, agreement);
        double fit = comparison->direction * correlation(agreement);
        if (agreement->count >= least_pairs && fit > best) {
            best = fit;
            best_lag_s = lag_s;
        }
    }
    pair_up(comparison, best_lag_s, agreement);
    return true;
}

bool agreement_measure(const Series *series, const ReadingList *log, Measure measure,
                       Agreement *agreement) {
    static const size_t OFFSETS[] = {offsetof(Second, hr_bpm), offsetof(Second, spo2_pct),
                                     offsetof(Second, resp_brpm)};
    if (!pair_at_best_lag(&(Comparison){series, OFFSETS[measure], log, measure, 1}, agreement)) {
        return false;
    }
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < agreement->count; i++) {
        double difference = agreement->items[i].ours - agreement->items[i].reference;
        sum += difference;
        squares += difference * difference;
    }
    double count = (double)agreement->count;
    agreement->bias = count > 0 ? sum / count : NAN;
    agreement->rms_error = count > 0 ? sqrt(squares / count) : NAN;
    if (count > 1) {
        double deviation = sqrt(fmax(squares - sum * agreement->bias, 0) / (count - 1));
        agreement->lower_limit = agreement->bias - LIMIT_DEVIATIONS * deviation;
        agreement->upper_limit = agreement->bias + LIMIT_DEVIATIONS * deviation;
    }
    return true;
}

bool agreement_pair_ratio(const Series *series, const ReadingList *log, Agreement *agreement) {
    return pair_at_best_lag(&(Comparison){series, offsetof(Second, ratio_r), log, MEASURE_SPO2, -1},
                            agreement);
}
