#include "dsp/carrier_tracker.h"

#include "base/constants.h"
#include "dsp/light.h"
#include "dsp/stats.h"

#include <math.h>

// The loop steps once for each cell of this many samples. Its phase is unambiguous up to 3 Hz off.
enum { CELL = 16 };
#define CELL_S ((double)CELL / LIGHT_RATE_HZ)

// After a start or a retuning, the filter's output takes this many samples to settle.
enum { UNSETTLED = 48 };
// A carrier must have been there for a second before its phase is taken as the one to hold.
enum { CELLS_TO_LOCK = 6 };
static const double MEMORY_S = 1;

// The share of power that is a steady tone. Noise alone has about 1/60, and 1/4 once in a million.
static const double COHERENCE_TO_LOCK = 0.25;
static const double COHERENCE_TO_HOLD = 0.12;
// A cell this pure gives a frequency by itself, which pulls in what is too fast for the phase loop.
static const double PURE_CELL = 0.85;
static const double PULL_IN_FROM_HZ = 0.08;
static const double PULL_IN_SHARE = 0.1;

// The filter delays the loop by 0.7 s; these leave it a phase margin of about 40 degrees.
static const double NATURAL_RAD_S = 0.4;
static const double DAMPING = 0.9;
// The reference stays within this share of the frequency that a search last gave.
static const double MOST_WANDER = 0.025;

Tracker tracker_make(double frequency_hz) {
    Tracker tracker = {0};
    tracker_retune(&tracker, frequency_hz);
    return tracker;
}

void tracker_retune(Tracker *tracker, double frequency_hz) {
    *tracker = (Tracker){
        .steered_hz = frequency_hz,
        .centre_hz = frequency_hz,
        .start_hz = frequency_hz,
        .ignored = UNSETTLED,
        .locked_cells = tracker->locked_cells,
        .locked_sum_hz = tracker->locked_sum_hz,
    };
}

static double square(double complex value) {
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

static void judge_lock(Tracker *tracker, double complex cell, double power) {
    tracker->mean += CELL_S / MEMORY_S * (cell - tracker->mean);
    tracker->power += CELL_S / MEMORY_S * (power - tracker->power);
    double needed = tracker->is_locked ? COHERENCE_TO_HOLD : COHERENCE_TO_LOCK;
    bool is_coherent = square(tracker->mean) > needed * tracker->power;
    tracker->settled_cells = is_coherent ? tracker->settled_cells + 1 : 0;
    if (tracker->settled_cells == CELLS_TO_LOCK) {
        tracker->target = tracker->mean / sqrt(square(tracker->mean));
    }
    tracker->is_locked = tracker->settled_cells >= CELLS_TO_LOCK;
}

static void pull_in(Tracker *tracker, double complex cell, double power) {
    bool is_pure = square(cell) > PURE_CELL * power;
    if (is_pure && tracker->previous_cell != 0) {
        double off_hz = carg(cell * conj(tracker->previous_cell)) / (2 * PI * CELL_S);
        tracker->centre_hz += fabs(off_hz) > PULL_IN_FROM_HZ ? PULL_IN_SHARE * off_hz : 0;
    }
    tracker->previous_cell = is_pure ? cell : 0;
}

static void step(Tracker *tracker, double complex cell, double power) {
    judge_lock(tracker, cell, power);
    pull_in(tracker, cell, power);
    double error_rad = 0;
    if (tracker->is_locked) {
        // Weighted by the cell's size, so that noise steers little once an LED has gone dark.
        error_rad =
            cimag(cell * conj(tracker->target)) / sqrt(fmax(square(tracker->mean), square(cell)));
        // The loop fades in, so that it starts without a jolt.
        error_rad *= fmin(1, (double)(tracker->settled_cells + 1 - CELLS_TO_LOCK) / CELLS_TO_LOCK);
        tracker->locked_cells++;
        tracker->locked_sum_hz += tracker->steered_hz;
    }
    tracker->centre_hz =
        clamp(tracker->centre_hz + NATURAL_RAD_S * NATURAL_RAD_S * CELL_S * error_rad / (2 * PI),
              tracker->start_hz * (1 - MOST_WANDER), tracker->start_hz * (1 + MOST_WANDER));
    tracker->steered_hz = tracker->centre_hz + 2 * DAMPING * NATURAL_RAD_S * error_rad / (2 * PI);
}

void tracker_process(Tracker *tracker, const float *x, const float *y, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(x[i] + y[i])) {
            // The phase after a gap is unknown.
            tracker_retune(tracker, tracker->centre_hz);
            tracker->ignored = 0;
        } else if (tracker->ignored > 0) {
            tracker->ignored--;
        } else {
            double complex sample = x[i] + I * y[i];
            tracker->cell_sum += sample;
            tracker->cell_power += square(sample);
            if (++tracker->in_cell == CELL) {
                step(tracker, tracker->cell_sum / CELL, tracker->cell_power / CELL);
                tracker->cell_sum = 0;
                tracker->cell_power = 0;
                tracker->in_cell = 0;
            }
        }
    }
}

double tracker_mean_hz(const Tracker *tracker) {
    return tracker->locked_cells > 0 ? tracker->locked_sum_hz / tracker->locked_cells : NAN;
}
