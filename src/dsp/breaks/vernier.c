#include "dsp/breaks/vernier.h"

#include "base/constants.h"

#include <math.h>

// What lines beside a carrier leave in the fit, however well its two sides agree.
static const double LEAST_DOUBT_RAD = 0.0015;
// At 500 and 327 Hz the pattern repeats after a second, so a longer loss is as likely a gain.
static const double LONGEST_LOSS_S = 0.5;
// In squared standard errors: the worst fit that counts, and its lead over the next.
static const double WORST_MISFIT = 20, LEAST_LEAD = 6;
// Losses of up to this long are the common ones. Beyond it, one that is e times as long must fit
// better by this much.
static const double USUAL_LOSS_S = 0.06, LENGTH_PENALTY = 5;
// Jumps that have another cause may fit some loss too. The search stops at this chance of that.
static const double MOST_CHANCE = 0.15;

// A straight line through the phase, as a steady reference would see it.
typedef struct {
    double centre, phase, slope;
    double noise; // the standard error of `phase`
} PhaseLine;

// The weights are a raised cosine, which keeps out the ripple of other lines.
static PhaseLine fit_line(const Trace *trace, Stretch stretch, double steered) {
    double length = (double)(stretch.end - stretch.first);
    PhaseLine line = {.centre = (double)(stretch.first + stretch.end - 1) / 2};
    double complex previous = 1;
    double phase = steered;
    double weights = 0;
    double spread = 0;
    double steps[2] = {0};
    double roughness = 0;
    for (size_t i = stretch.first; i < stretch.end; i++) {
        double step = carg(trace_at(trace, i) * conj(previous)) + trace->steering[i];
        double away = (double)i - line.centre;
        double weight = 1 + cos(2 * PI * away / length);
        previous = trace_at(trace, i);
        phase += step;
        weights += weight;
        spread += weight * away * away;
        line.phase += weight * phase;
        line.slope += weight * away * phase;
        roughness += i > stretch.first + 2 ? pow(step - 2 * steps[0] + steps[1], 2) : 0;
        steps[1] = steps[0];
        steps[0] = step;
    }
    line.phase /= weights;
    line.slope /= spread;
    // A third difference has 20 times the variance of white noise, and little of a slow ripple.
    line.noise = sqrt(roughness / 20) / length;
    return line;
}

PhaseJump phase_jump_measure(const Traces *traces, Led led, Stretch before, Stretch after) {
    const Trace *trace = &traces->traces[led];
    double steered =
        trace->steering[before.first] + trace_steering(trace, before.first, after.first - 1);
    PhaseLine early = fit_line(trace, before, 0);
    PhaseLine late = fit_line(trace, after, steered);
    // The variance of a slope falls with the cube of the length.
    double early_weight = pow((double)(before.end - before.first), 3);
    double late_weight = pow((double)(after.end - after.first), 3);
    double weights = early_weight + late_weight;
    double slope = (early_weight * early.slope + late_weight * late.slope) / weights;
    double slope_doubt = fabs(late.slope - early.slope) * fmin(early_weight, late_weight) / weights;
    double apart = late.centre - early.centre;
    return (PhaseJump){
        .angle_rad = remainder(late.phase - early.phase - slope * apart, 2 * PI),
        .doubt_rad = LEAST_DOUBT_RAD + hypot(slope_doubt * apart, hypot(early.noise, late.noise)),
        .drift_rad = slope - trace->steering[after.first - 1],
        .frame_rad =
            2 * PI * trace->carrier_hz / traces->frame_rate_hz + slope / (double)traces->step,
    };
}

static double misfit(const PhaseJump *jump, size_t frames) {
    double cycles = (jump->frame_rad * (double)frames - jump->angle_rad) / (2 * PI);
    double errors = 2 * PI * (cycles - rint(cycles)) / jump->doubt_rad;
    return errors * errors;
}

size_t vernier_lost_frames(const PhaseJump jumps[LED_COUNT], double frame_rate_hz) {
    double chance = WORST_MISFIT * jumps[LED_RED].doubt_rad * jumps[LED_IR].doubt_rad / (4 * PI);
    size_t longest = (size_t)(LONGEST_LOSS_S * frame_rate_hz);
    size_t best = 0;
    double best_cost = INFINITY;
    double next_cost = INFINITY;
    for (size_t frames = 1; frames <= longest; frames++) {
        double cost = misfit(&jumps[LED_RED], frames) + misfit(&jumps[LED_IR], frames);
        if (cost < WORST_MISFIT) {
            cost += LENGTH_PENALTY * log(fmax((double)frames / frame_rate_hz, USUAL_LOSS_S));
            next_cost = fmin(next_cost, fmax(cost, best_cost));
            best = cost < best_cost ? frames : best;
            best_cost = fmin(cost, best_cost);
        }
    }
    return next_cost - best_cost > LEAST_LEAD && (double)best * chance < MOST_CHANCE ? best : 0;
}
