#include "vitals/beats/rate_tracker.h"

#include "dsp/simd.h"
#include "dsp/stats.h"
#include "vitals/beats/interval_votes.h"
#include "vitals/beats/rate_scores.h"

#include <math.h>
#include <stdlib.h>

// From one second to the next the rate glides by up to 8 bpm. A step costs by the square of its
// size in bins, in the units of a score, so that the path does not wander off through noise.
enum { WIDEST_STEP = 4 };
static const double STEP_COST = 0.18;
// The cost of a jump to any rate. It takes many seconds of better scores to outweigh it.
static const double JUMP_COST = 20;
// The last seconds are too few for that, so there strong votes lower the cost. A live view then
// finds a finger that has just arrived.
enum { LAST_SECONDS = 6 };
static const float JUMP_RELIEF = 8;

// A rival lies 12 bpm or more from the path. Its score is a mean over this many seconds either
// side, or the highest of many chance lines would always come close.
enum { RIVAL_BINS = 6, RIVAL_REACH_S = 2 };

static int best_rate(const float *total) {
    int best = 0;
    float most = total[0];
    for (int rate = 1; rate < RATE_COUNT; rate++) {
        if (total[rate] > most) {
            most = total[rate];
            best = rate;
        }
    }
    return best;
}

// One step of Viterbi's algorithm, written without branches so that it vectorises.
VECTORISED static void advance_path(float *restrict total, const float *restrict score,
                                    const float *restrict votes, float relief,
                                    uint8_t *restrict came_from) {
    int leader = best_rate(total);
    float before[RATE_COUNT + 2 * WIDEST_STEP];
    int from[RATE_COUNT];
    for (int i = 0; i < WIDEST_STEP; i++) {
        before[i] = before[WIDEST_STEP + RATE_COUNT + i] = -INFINITY;
    }
    for (int rate = 0; rate < RATE_COUNT; rate++) {
        before[WIDEST_STEP + rate] = total[rate] - total[leader];
    }
    for (int rate = 0; rate < RATE_COUNT; rate++) {
        float jumped = relief * votes[rate] * votes[rate] - (float)JUMP_COST;
        total[rate] = jumped < -1 ? jumped : -1;
        from[rate] = leader;
    }
    for (int step = -WIDEST_STEP; step <= WIDEST_STEP; step++) {
        float cost = (float)(STEP_COST * step * step);
        for (int rate = 0; rate < RATE_COUNT; rate++) {
            float reached = before[WIDEST_STEP + rate + step] - cost;
            int is_better = -(reached > total[rate]);
            from[rate] = (is_better & (rate + step)) | (~is_better & from[rate]);
            total[rate] = reached > total[rate] ? reached : total[rate];
        }
    }
    for (int rate = 0; rate < RATE_COUNT; rate++) {
        total[rate] += score[rate] + votes[rate];
        came_from[rate] = (uint8_t)from[rate];
    }
}

VECTORISED static float lead_over_rivals(const RateColumn *columns, size_t seconds, size_t second,
                                         int path) {
    size_t first = second - size_min(second, RIVAL_REACH_S);
    size_t end = size_min(second + RIVAL_REACH_S + 1, seconds);
    float sums[RATE_COUNT] = {0};
    for (size_t near = first; near < end && !columns[second].is_lone_line; near++) {
        for (int rate = 0; rate < RATE_COUNT; rate++) {
            sums[rate] += columns[near].score[rate] + columns[near].votes[rate];
        }
    }
    int most = 0; // in thousandths, since a maximum of floats does not vectorise
    for (int rate = 0; rate < RATE_COUNT; rate++) {
        int sum = (int)(1000 * sums[rate]) & -(abs(rate - path) >= RIVAL_BINS);
        most = sum > most ? sum : most;
    }
    return columns[second].score[path] + columns[second].votes[path] -
           (float)most / (float)(1000 * (end - first));
}

static void follow(const Spectrogram *spectrogram, RateColumn *columns, Rhythm *rhythm) {
    float total[RATE_COUNT] = {0};
    for (size_t second = 0; second < rhythm->seconds; second++) {
        float relief = second + LAST_SECONDS >= rhythm->seconds ? JUMP_RELIEF : 0;
        RateColumn *column = &columns[second];
        advance_path(total, column->score, column->votes, relief, column->came_from);
    }
    size_t rate = (size_t)best_rate(total);
    for (size_t second = rhythm->seconds; second-- > 0; rate = columns[second].came_from[rate]) {
        const float *score = columns[second].score;
        double bin = (double)(rate + SLOWEST_BIN);
        if (rate > 0 && rate + 1 < RATE_COUNT) {
            bin += stats_peak_offset(score[rate - 1], score[rate], score[rate + 1]);
        }
        rhythm->period[second] = (float)spectrogram_reciprocal(bin);
        rhythm->prominence[second] =
            spectrogram_prominence(spectrogram, second, rate + SLOWEST_BIN);
        rhythm->lead[second] = lead_over_rivals(columns, rhythm->seconds, second, (int)rate);
    }
}

bool rate_tracker_run(const Slope *slope, Rhythm *rhythm) {
    *rhythm = (Rhythm){.seconds = slope->seconds,
                       .period = calloc(slope->seconds, sizeof(float)),
                       .prominence = calloc(slope->seconds, sizeof(float)),
                       .lead = calloc(slope->seconds, sizeof(float))};
    Spectrogram spectrogram = {0};
    RateColumn *columns = calloc(slope->seconds, sizeof *columns);
    bool has_memory = rhythm->period != NULL && rhythm->prominence != NULL &&
                      rhythm->lead != NULL && columns != NULL &&
                      spectrogram_take(slope, &spectrogram);
    if (has_memory) {
        interval_votes_cast(slope, columns);
        rate_scores_take(slope, &spectrogram, columns);
        follow(&spectrogram, columns, rhythm);
    }
    spectrogram_free(&spectrogram);
    free(columns);
    return has_memory;
}

void rhythm_free(Rhythm *rhythm) {
    free(rhythm->period);
    free(rhythm->prominence);
    free(rhythm->lead);
    *rhythm = (Rhythm){0};
}
