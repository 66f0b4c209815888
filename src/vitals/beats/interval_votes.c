#include "vitals/beats/interval_votes.h"

#include "dsp/simd.h"
#include "dsp/stats.h"
#include "vitals/beats/template_match.h"

#include <math.h>

// Votes are cast at two thresholds of height. A strong dicrotic wave passes the first and a weak
// beat fails the second, but the intervals beside those are unalike and count for little.
static const float TALL[] = {0.35F, 0.7F};

// A vote grows from nothing to its full weight over this range of likeness, as a square. Clean
// beats then outvote any harmonic, while the swings of steady movement count for little.
static const double VOTE_FROM = 0.75;
static const double VOTE_TO = 0.97;
// A vote's half width, as a share of the rate. Votes pick the octave; the spectrum refines it.
static const float VOTE_WIDTH = 0.25F;

VECTORISED static void add_vote(float *votes, float bin, float weight) {
    for (int rate = 0; rate < RATE_COUNT; rate++) {
        float width = ((float)(rate + SLOWEST_BIN) + bin) * VOTE_WIDTH / 2;
        float off = (float)(rate + SLOWEST_BIN) - bin;
        votes[rate] += weight * width * width / (width * width + off * off);
    }
}

static void poll_upstrokes(const Slope *slope, float tall, RateColumn *columns) {
    const float *value = slope->value;
    size_t last = 0;
    for (size_t i = 1; i + 1 < slope->count; i++) {
        if (!is_peak_above(value + i, tall)) {
            continue;
        }
        double interval_s = last > 0 ? (double)(i - last) / SLOPE_RATE_HZ : INFINITY;
        if (interval_s < SHORTEST_INTERVAL_S) {
            last = value[i] > value[last] ? i : last;
            continue;
        }
        if (interval_s <= LONGEST_INTERVAL_S) {
            double likeness = template_match_pair(slope, last, i);
            double share = clamp((likeness - VOTE_FROM) / (VOTE_TO - VOTE_FROM), 0, 1);
            // The root is a middle way between one vote for each beat and one for each second.
            add_vote(columns[i / SLOPE_RATE_HZ].votes,
                     (float)spectrogram_reciprocal((double)(i - last)),
                     (float)(share * share * sqrt(interval_s)));
        }
        last = i;
    }
}

void interval_votes_cast(const Slope *slope, RateColumn *columns) {
    for (size_t i = 0; i < COUNT_OF(TALL); i++) {
        poll_upstrokes(slope, TALL[i], columns);
    }
}
