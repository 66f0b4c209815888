#include "dsp/breaks/finder.h"

#include "dsp/breaks/vernier.h"
#include "dsp/stats.h"

#include <math.h>

// In blocks: the least and the most that a phase is measured over, and the search for the former.
enum { LEAST_CLEAN = 3, MOST_CLEAN = 6, SEARCHED = FINDER_LOOKAHEAD - MOST_CLEAN };
// In samples: the mixer spreads a break over this many to each side.
enum { SPREAD = 3 };
// A splice that turns both carriers by half a cycle is dark for a sample or two by itself.
enum { LEAST_DARK = 2, MOST_DARK_OF_A_SPLICE = 3 };

// A smaller jump does no harm to the light, and one loss in 3000 turns both carriers by so little.
static const double LEAST_JUMP_RAD = 0.06;
// A turn is unusual from this many deviations of the earlier ones, and a jump from as many errors.
static const double UNUSUAL = 5;
// Shares of a carrier's level: the most that a steady one moves in a block, and dark and silent.
static const double STEADY_SHARE = 0.5, DARK_SHARE = 0.5, SILENT_SHARE = 0.1;
static const double FADING_SHARE = 0.92; // of the block before
// A level that changes by more than this across a jump is a finger that came or went.
static const double SAME_LEVEL_SHARE = 0.3;
// A sample that is this far from the carrier's course is spoilt, whatever the jump.
static const double SPOILT_SHARE = 0.25;

static double complex block_mean(const Traces *traces, Led led, size_t first) {
    return trace_mean(&traces->traces[led], first, traces->block);
}

// From the block before to the one at `first`, as a steady reference would see it.
static double block_turn(const Traces *traces, Led led, size_t first) {
    size_t middle = first + traces->block / 2;
    return carg(block_mean(traces, led, first) *
                conj(block_mean(traces, led, first - traces->block))) +
           trace_steering(&traces->traces[led], middle - traces->block, middle);
}

bool carrier_is_steady(const Traces *traces, Led led, size_t first, size_t blocks) {
    size_t alike = 0;
    double complex previous = block_mean(traces, led, first);
    for (size_t i = 1; i < blocks; i++) {
        double complex mean = block_mean(traces, led, first + i * traces->block);
        alike += power_of(mean - previous) < STEADY_SHARE * STEADY_SHARE * power_of(previous);
        previous = mean;
    }
    return 2 * alike >= blocks;
}

double carrier_level(const Traces *traces, Led led, size_t first, size_t blocks) {
    double power = 0;
    for (size_t i = 0; i < blocks; i++) {
        power += power_of(block_mean(traces, led, first + i * traces->block));
    }
    return sqrt(power / (double)blocks);
}

static size_t count_dark(const Traces *traces, const Habit *habit, Stretch stretch) {
    size_t count = 0;
    for (size_t i = stretch.first; i < stretch.end; i++) {
        double excess = 0;
        for (Led led = 0; led < traces->led_count; led++) {
            if (habit->is_lit[led]) {
                excess += power_of(trace_at(&traces->traces[led], i)) /
                              (habit->level[led] * habit->level[led]) -
                          DARK_SHARE * DARK_SHARE;
            }
        }
        count += excess < 0;
    }
    return count;
}

// A quick test that nearly every block of a sound capture passes.
static bool is_plainly_calm(const Traces *traces, Led led, size_t first) {
    double complex earlier = block_mean(traces, led, first - traces->block);
    double complex turn = block_mean(traces, led, first) * conj(earlier);
    const Trace *trace = &traces->traces[led];
    float dark = (float)(DARK_SHARE * DARK_SHARE * power_of(earlier));
    int dark_count = 0;
    for (size_t i = first; i < first + traces->block; i++) {
        dark_count += trace->x[i] * trace->x[i] + trace->y[i] * trace->y[i] < dark;
    }
    return dark_count == 0 && fabs(cimag(turn)) < LEAST_JUMP_RAD / 2 * creal(turn);
}

// The last block is left out, as it may hold the start of the break.
static void learn_habit(const Traces *traces, Led led, Stretch clean, Habit *habit) {
    size_t block = traces->block;
    size_t blocks = size_min((clean.end - clean.first) / block, FINDER_HISTORY) - 1;
    size_t first = clean.end - (blocks + 1) * block;
    habit->is_lit[led] = carrier_is_steady(traces, led, first, blocks);
    if (!habit->is_lit[led]) {
        return;
    }
    float turns[FINDER_HISTORY];
    for (size_t i = 1; i < blocks; i++) {
        turns[i - 1] = (float)block_turn(traces, led, first + i * block);
    }
    habit->level[led] = carrier_level(traces, led, clean.end - 3 * block, 2);
    habit->turn_rad[led] = stats_mean(turns, blocks - 1);
    habit->leeway_rad[led] =
        LEAST_JUMP_RAD / 2 + (blocks > 2 ? UNUSUAL * stats_deviation(turns, blocks - 1) : 0);
    habit->is_lit[led] = habit->level[led] > 0 && habit->leeway_rad[led] < 1;
}

static bool turns_as_usual(const Traces *traces, const Habit *habit, size_t first) {
    for (Led led = 0; led < traces->led_count; led++) {
        if (habit->is_lit[led] && !(fabs(block_turn(traces, led, first) - habit->turn_rad[led]) <
                                    habit->leeway_rad[led])) {
            return false;
        }
    }
    return true;
}

static bool is_calm(const Traces *traces, const Habit *habit, size_t first) {
    return turns_as_usual(traces, habit, first) &&
           count_dark(traces, habit, (Stretch){first, first + traces->block}) == 0;
}

bool break_is_suspected(const Traces *traces, Stretch clean, Habit *habit) {
    if (clean.end < clean.first + LEAST_CLEAN * traces->block ||
        (is_plainly_calm(traces, LED_RED, clean.end) &&
         (traces->led_count == 1 || is_plainly_calm(traces, LED_IR, clean.end)))) {
        return false;
    }
    *habit = (Habit){0};
    for (Led led = 0; led < traces->led_count; led++) {
        learn_habit(traces, led, clean, habit);
    }
    return !is_calm(traces, habit, clean.end);
}

// The first run of calm blocks from `first` on that is long enough; empty if there is none.
static Stretch find_calm(const Traces *traces, const Habit *habit, size_t first, size_t end) {
    size_t block = traces->block;
    for (size_t start = first; start <= first + SEARCHED * block; start += block) {
        Stretch calm = {start, start + block};
        while (calm.end + block <= size_min(end, start + MOST_CLEAN * block) &&
               is_calm(traces, habit, calm.end)) {
            calm.end += block;
        }
        if (calm.end >= start + LEAST_CLEAN * block &&
            count_dark(traces, habit, (Stretch){start, start + block}) == 0) {
            return calm;
        }
    }
    return (Stretch){0};
}

// An LED that is turned away fades for longer than tones that stop.
static bool was_fading(const Traces *traces, const Habit *habit, size_t end) {
    bool is_fading = false;
    for (Led led = 0; led < traces->led_count; led++) {
        is_fading |= habit->is_lit[led] &&
                     carrier_level(traces, led, end - 2 * traces->block, 1) <
                         FADING_SHARE * carrier_level(traces, led, end - 3 * traces->block, 1);
    }
    return is_fading;
}

// A finger dims the light as much, but leaves steady carriers. A photodiode that is turned from one
// LED to the other gains a carrier.
static bool is_silent(const Traces *traces, const Habit *habit, size_t first, size_t blocks) {
    bool has_gone = false;
    for (Led led = 0; led < traces->led_count; led++) {
        if (habit->is_lit[led]) {
            if (!(carrier_level(traces, led, first, blocks) < SILENT_SHARE * habit->level[led])) {
                return false;
            }
            has_gone |= !carrier_is_steady(traces, led, first, blocks);
        } else if (carrier_is_steady(traces, led, first, blocks)) {
            return false;
        }
    }
    return has_gone;
}

// The squared distance, in levels, of the samples around `index` from where the block at `from`
// would have the carriers.
static double departure(const Traces *traces, const Habit *habit, size_t from, size_t index) {
    double blocks = ((double)index - (double)from + 0.5) / (double)traces->block - 0.5;
    double sum = 0;
    for (Led led = 0; led < traces->led_count; led++) {
        if (habit->is_lit[led]) {
            double steered = trace_steering(&traces->traces[led], from + traces->block / 2, index);
            double complex course =
                block_mean(traces, led, from) * cexp(I * (habit->turn_rad[led] * blocks - steered));
            sum += power_of(trace_mean(&traces->traces[led], index - 1, 3) / course - 1);
        }
    }
    return sum;
}

// Narrows a stretch between two clean blocks to where it follows neither.
static Stretch locate(const Traces *traces, const Habit *habit, Stretch within) {
    size_t before = within.first - traces->block;
    double apart = sqrt(departure(traces, habit, before, within.end + 1));
    double most = pow(clamp(apart / 2, LEAST_JUMP_RAD, SPOILT_SHARE), 2);
    Stretch spoilt = within;
    while (spoilt.first < within.end && departure(traces, habit, before, spoilt.first) < most) {
        spoilt.first++;
    }
    while (spoilt.end > spoilt.first &&
           departure(traces, habit, within.end, spoilt.end - 1) < most) {
        spoilt.end--;
    }
    return (Stretch){size_max(spoilt.first - SPREAD, within.first), spoilt.end + SPREAD};
}

static Break measure(const Traces *traces, const Habit *habit, Stretch before, Stretch after) {
    Break found = {BREAK_NONE, {before.end, after.first}, .clean_end = after.end};
    PhaseJump jumps[LED_COUNT] = {0};
    bool has_jumped = false;
    bool keeps_level = true;
    for (Led led = 0; led < traces->led_count; led++) {
        if (habit->is_lit[led]) {
            jumps[led] = phase_jump_measure(traces, led, before, after);
            found.jump_rad[led] = jumps[led].angle_rad;
            found.drift_rad[led] = jumps[led].drift_rad;
            has_jumped |=
                fabs(jumps[led].angle_rad) > LEAST_JUMP_RAD + UNUSUAL * jumps[led].doubt_rad;
            keeps_level &= fabs(carrier_level(traces, led, after.first, 1) / habit->level[led] -
                                1) < SAME_LEVEL_SHARE;
        }
    }
    size_t dark = count_dark(traces, habit, found.spoilt);
    if (has_jumped && keeps_level && dark <= MOST_DARK_OF_A_SPLICE) {
        found.kind = BREAK_SPLICE;
        found.lost_frames = habit->is_lit[LED_RED] && habit->is_lit[LED_IR]
                                ? vernier_lost_frames(jumps, traces->frame_rate_hz)
                                : 0;
    }
    // A hand in the way dims the light more slowly.
    bool is_abrupt = found.spoilt.end - found.spoilt.first < dark + 4 * (size_t)SPREAD;
    if (found.lost_frames == 0 && dark >= LEAST_DARK && (is_abrupt || has_jumped)) {
        found.kind = BREAK_STALL;
    }
    return found;
}

Break break_examine(const Traces *traces, Stretch clean, size_t end, const Habit *habit) {
    size_t block = traces->block;
    size_t blocks = size_min((end - clean.end) / block, SEARCHED - 1) - 1;
    Stretch calm = find_calm(traces, habit, clean.end, end);
    if (calm.end == 0) {
        Stretch spoilt = {clean.end - block, size_min(end, clean.end + (SEARCHED - 1) * block)};
        bool is_off = blocks >= 2 && !was_fading(traces, habit, clean.end) &&
                      is_silent(traces, habit, clean.end + block, blocks);
        return (Break){is_off ? BREAK_SILENCE : BREAK_NONE, .spoilt = spoilt};
    }
    // The first calm block may still hold the break's tail.
    Stretch spoilt = locate(traces, habit, (Stretch){clean.end - block, calm.first + block});
    size_t length = size_min(spoilt.first - clean.first, MOST_CLEAN * block);
    return measure(traces, habit, (Stretch){spoilt.first - length, spoilt.first},
                   (Stretch){spoilt.end, calm.end - SPREAD});
}
