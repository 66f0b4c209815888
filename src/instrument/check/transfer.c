#include "instrument/check/transfer.h"

#include "base/constants.h"
#include "dsp/stats.h"

#include <stdio.h>

// Six seconds at the usual rate. More would only shrink an error that is already negligible.
enum { MOST_PAIRS = 1 << 17, BLOCK_FRAMES = 256, LEAST_PAIRS = 8, RANGE_SAMPLES = 4096 };

// The range ignores this share of the samples at each end, so that a spike does not set it.
static const double SPIKE_SHARE = 0.005;
// The first fit leaves out this share of the output's range at each end, where it may be flat.
static const double END_SHARE = 0.1;
// An end is flat if the output falls short of the line by this share of its range.
static const double FLAT_SHORTFALL = 0.02;
// The output follows the input if the line explains this share of its variance.
static const double LEAST_EXPLAINED = 0.8;

typedef struct {
    double low, high;
} Range;

// Vout = offset + in_phase * Vin + quadrature * slope. The slope of Vin takes up any delay.
typedef struct {
    double offset, in_phase, quadrature;
    Transfer result;
} Line;

typedef struct {
    PointList *pairs;
    size_t channel_count;
} Reading;

static bool take_pairs(void *context, const float *frames, size_t count, Error *error) {
    const Reading *reading = context;
    for (size_t i = 0; i < count; i++) {
        const float *frame = frames + i * reading->channel_count;
        if (!array_push(reading->pairs, (Point){frame[0], frame[1]})) {
            return fail_memory(error);
        }
    }
    return true;
}

bool transfer_read(const Part *part, PointList *pairs, Error *error) {
    Reading reading = {pairs, part->source->info.channel_count};
    Part middle = *part;
    middle.count = part->count < MOST_PAIRS ? part->count : MOST_PAIRS;
    middle.first += (part->count - middle.count) / 2;
    return reading.channel_count < 2 ||
           part_read(&middle, BLOCK_FRAMES, take_pairs, &reading, (Progress){0}, error);
}

static double slope_at(const PointList *pairs, size_t i) {
    return pairs->items[i + 1].x - pairs->items[i - 1].x;
}

// What the line gives for a pair's input; the pair's own output if there is no line yet.
static double expected_at(const PointList *pairs, size_t i, const Line *line) {
    return line == NULL ? pairs->items[i].y
                        : line->offset + line->in_phase * pairs->items[i].x +
                              line->quadrature * slope_at(pairs, i);
}

static Range range_of(const PointList *pairs, const Line *line) {
    float values[RANGE_SAMPLES];
    size_t count = 0;
    // Steps of the golden ratio never fall in with the tone's period.
    for (size_t n = 0; n < RANGE_SAMPLES; n++) {
        double share = fmod((double)n * (sqrt(5) - 1) / 2, 1);
        size_t i = 1 + (size_t)(share * (double)(pairs->count - 2));
        count = stats_append(values, count, expected_at(pairs, i, line));
    }
    return (Range){stats_quantile(values, count, SPIKE_SHARE),
                   stats_quantile(values, count, 1 - SPIKE_SHARE)};
}

enum { INPUT, SLOPE, OUTPUT, TERM_COUNT };

// Means, and sums of the products of deviations from them.
typedef struct {
    double count, mean[TERM_COUNT], product[TERM_COUNT][TERM_COUNT];
} Moments;

static Moments moments_within(const PointList *pairs, const Line *guide, Range kept) {
    Moments moments = {0};
    for (size_t i = 1; i + 1 < pairs->count; i++) {
        double terms[TERM_COUNT] = {pairs->items[i].x, slope_at(pairs, i), pairs->items[i].y};
        double expected = expected_at(pairs, i, guide);
        if (!(expected >= kept.low && expected <= kept.high) ||
            isnan(terms[INPUT] + terms[SLOPE] + terms[OUTPUT])) {
            continue;
        }
        moments.count++;
        for (size_t a = 0; a < TERM_COUNT; a++) {
            terms[a] -= moments.mean[a];
            moments.mean[a] += terms[a] / moments.count;
            for (size_t b = 0; b <= a; b++) {
                moments.product[b][a] += terms[a] * terms[b] * (1 - 1 / moments.count);
            }
        }
    }
    return moments;
}

// Least squares over the pairs whose expected output is in range. For a sine, the slope times
// `slope_scale` is as large as the input. False if the line explains too little.
static bool fit_within(const PointList *pairs, const Line *guide, Range kept, double slope_scale,
                       Line *line) {
    Moments m = moments_within(pairs, guide, kept);
    const double *input = m.product[INPUT];
    const double *slope = m.product[SLOPE];
    double shared = input[SLOPE] / input[INPUT];
    double own = slope[SLOPE] - shared * input[SLOPE];
    // A ramp has the same slope all along, which then tells nothing.
    double quadrature =
        own > 1e-12 * input[INPUT] ? (slope[OUTPUT] - shared * input[OUTPUT]) / own : 0;
    double in_phase = input[OUTPUT] / input[INPUT] - quadrature * shared;
    double total = m.product[OUTPUT][OUTPUT];
    double left = fmax(total - in_phase * input[OUTPUT] - quadrature * slope[OUTPUT], 0);
    if (m.count < LEAST_PAIRS || !isfinite(in_phase) || !(left < (1 - LEAST_EXPLAINED) * total)) {
        return false;
    }
    double offset = m.mean[OUTPUT] - in_phase * m.mean[INPUT] - quadrature * m.mean[SLOPE];
    double scatter = sqrt(left / (m.count - TERM_COUNT));
    Transfer result = {
        .gain = copysign(hypot(in_phase, quadrature / slope_scale), in_phase),
        .offset = offset,
        .gain_error = scatter / sqrt(input[INPUT]),
        .offset_error = scatter * sqrt(1 / m.count + pow(m.mean[INPUT], 2) / input[INPUT]),
        .lag_deg = -atan(quadrature / slope_scale / in_phase) * 180 / PI,
        .scatter = scatter,
    };
    *line = (Line){offset, in_phase, quadrature, result};
    return true;
}

// The output's mean where the line is near its top (side 1) or bottom (-1), if it falls short.
static double flat_level(const PointList *pairs, const Line *line, Range output, double side) {
    Range expected = range_of(pairs, line);
    double margin = END_SHARE / 4 * (expected.high - expected.low);
    Range end = side > 0 ? (Range){expected.high - margin, INFINITY}
                         : (Range){-INFINITY, expected.low + margin};
    Moments m = moments_within(pairs, line, end);
    double shortfall = side * (line->offset + line->in_phase * m.mean[INPUT] +
                               line->quadrature * m.mean[SLOPE] - m.mean[OUTPUT]);
    // Noise on the input also pulls the ends in, by about the scatter.
    double least = fmax(FLAT_SHORTFALL * (output.high - output.low), 2 * line->result.scatter);
    return m.count > 0 && shortfall > least ? m.mean[OUTPUT] : NAN;
}

Transfer transfer_fit(const PointList *pairs) {
    if (pairs->count < LEAST_PAIRS) {
        return NO_TRANSFER;
    }
    const Range all = {-INFINITY, INFINITY};
    Moments whole = moments_within(pairs, NULL, all);
    double slope_scale = sqrt(whole.product[INPUT][INPUT] / whole.product[SLOPE][SLOPE]);
    Range output = range_of(pairs, NULL);
    double end = END_SHARE * (output.high - output.low);
    Range middle = {output.low + end, output.high - end};
    Line line;
    if (!fit_within(pairs, NULL, middle, slope_scale, &line) &&
        !fit_within(pairs, NULL, all, slope_scale, &line)) {
        return NO_TRANSFER;
    }
    double flat_low = flat_level(pairs, &line, output, -1);
    double flat_high = flat_level(pairs, &line, output, 1);
    // Choosing pairs by their noisy output biases the gain, so the first line chooses them now.
    Range straight = {isnan(flat_low) ? all.low : middle.low,
                      isnan(flat_high) ? all.high : middle.high};
    Line first = line;
    if (!fit_within(pairs, &first, straight, slope_scale, &line)) {
        return NO_TRANSFER;
    }
    line.result.flat_low = flat_low;
    line.result.flat_high = flat_high;
    return line.result;
}

// Enough decimals to show the error's first digit.
static int decimals_for(double error) {
    return (int)clamp(ceil(-log10(error)), 1, 5);
}

void transfer_describe(const Transfer *fit, const char *plus_minus, const char *unit, char *text,
                       size_t size) {
    int gain = decimals_for(fit->gain_error);
    int offset = decimals_for(fit->offset_error);
    snprintf(text, size, "Vout = (%.*f %s %.*f) Vin %c (%.*f %s %.*f)%s%s", gain, fit->gain,
             plus_minus, gain, fmax(fit->gain_error, pow(10, -gain)), fit->offset < 0 ? '-' : '+',
             offset, fabs(fit->offset), plus_minus, offset,
             fmax(fit->offset_error, pow(10, -offset)), unit[0] != '\0' ? " " : "", unit);
}
