#include "vitals/beats/rate_tracker.h"

#include "dsp/simd.h"
#include "dsp/stats.h"
#include "vitals/beats/interval_votes.h"

#include <math.h>
#include <stdlib.h>

// From one second to the next the rate glides by up to 8 bpm. A step costs by its size in bins and
// by its square, in the units of a score, so that the path does not wander off through noise.
enum { WIDEST_STEP = 4 };
static const double STEP_COST = 0.1;
static const double SQUARED_STEP_COST = 0.07;
// The cost of a jump to any rate. It takes many seconds of better scores to outweigh it.
static const double JUMP_COST = 20;
// The last seconds are too few for that, so there strong votes lower the cost. A live view then
// finds a finger that has just arrived.
enum { LAST_SECONDS = 6 };
static const float JUMP_RELIEF = 8;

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
        float cost = (float)(STEP_COST * abs(step) + SQUARED_STEP_COST * step * step);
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

static void follow(const Spectrogram *spectrogram, float (*votes)[RATE_COUNT],
                   uint8_t (*came_from)[RATE_COUNT], Rhythm *rhythm) {
    float total[RATE_COUNT] = {0};
    float score[RATE_COUNT];
    for (size_t second = 0; second < rhythm->seconds; second++) {
        float relief = second + LAST_SECONDS >= rhythm->seconds ? JUMP_RELIEF : 0;
        spectrogram_score_rates(spectrogram, second, score);
        advance_path(total, score, votes[second], relief, came_from[second]);
    }
    size_t rate = (size_t)best_rate(total);
    for (size_t second = rhythm->seconds; second-- > 0; rate = came_from[second][rate]) {
        double bin = (double)(rate + SLOWEST_BIN);
        if (rate > 0 && rate + 1 < RATE_COUNT) {
            spectrogram_score_rates(spectrogram, second, score);
            bin += stats_peak_offset(score[rate - 1], score[rate], score[rate + 1]);
        }
        rhythm->period[second] = (float)spectrogram_reciprocal(bin);
        rhythm->prominence[second] =
            spectrogram_prominence(spectrogram, second, rate + SLOWEST_BIN);
    }
}

bool rate_tracker_run(const Slope *slope, Rhythm *rhythm) {
    *rhythm = (Rhythm){.seconds = slope->seconds,
                       .period = calloc(slope->seconds, sizeof(float)),
                       .prominence = calloc(slope->seconds, sizeof(float))};
    Spectrogram spectrogram = {0};
    float(*votes)[RATE_COUNT] = calloc(slope->seconds, sizeof *votes);
    uint8_t(*came_from)[RATE_COUNT] = calloc(slope->seconds, sizeof *came_from);
    bool has_memory = rhythm->period != NULL && rhythm->prominence != NULL && votes != NULL &&
                      came_from != NULL && spectrogram_take(slope, &spectrogram);
    if (has_memory) {
        interval_votes_cast(slope, votes);
        follow(&spectrogram, votes, came_from, rhythm);
    }
    spectrogram_free(&spectrogram);
    free(votes);
    free(came_from);
    return has_memory;
}

void rhythm_free(Rhythm *rhythm) {
    free(rhythm->period);
    free(rhythm->prominence);
    *rhythm = (Rhythm){0};
}
