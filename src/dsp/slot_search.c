#include "dsp/slot_search.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

// The part of a slot that is read: after the amplifier has settled, and clear of the next edge.
static const double SETTLED_FROM = 0.35;
static const double SETTLED_TO = 0.8;

// A 555 with ordinary parts is this far off at the worst.
static const double CLOCK_TOLERANCE = 0.12;
enum { SEARCH_FRAMES = 24, PARTS_PER_SLOT = 4 };

// To count as the pattern, each LED stands this many standard errors above the room...
static const double LEAST_SIGNIFICANCE = 8;
// ...and both together this many times above the roughness of the dark slots, which a carrier has
// plenty of. A bright LED roughens them too, so less is asked of a dim one beside it.
static const double LEAST_CONTRAST = 4, LEAST_OWN_CONTRAST = 0.5;

static bool is_dark(const SlotPattern *pattern, int slot) {
    int count = (int)pattern->slot_count;
    size_t wrapped = (size_t)((slot % count + count) % count);
    return wrapped != pattern->lit[LED_RED] && wrapped != pattern->lit[LED_IR];
}

// A polynomial through the dark neighbours. A straight line would leave a fifth of the flicker,
// and that aliases into the pulse band; with six points it is a two-hundredth.
SlotContrast slot_contrast(const SlotPattern *pattern, Led led) {
    SlotContrast contrast = {.offsets = {0}, .weights = {1}, .count = 1};
    for (int side = -1; side <= 1; side += 2) {
        for (int distance = 1; distance <= DARK_NEIGHBOURS; distance++) {
            if (is_dark(pattern, (int)pattern->lit[led] + side * distance)) {
                contrast.offsets[contrast.count++] = side * distance;
            }
        }
    }
    for (size_t i = 1; i < contrast.count; i++) {
        contrast.weights[i] = -1;
        for (size_t k = 1; k < contrast.count; k++) {
            double other = contrast.offsets[k];
            contrast.weights[i] *= k == i ? 1 : other / (other - contrast.offsets[i]);
        }
    }
    return contrast;
}

static double sum_until(Integral integral, double instant) {
    instant = clamp(instant, 0, (double)integral.count);
    size_t whole = size_min((size_t)instant, integral.count - 1);
    return integral.sums[whole] +
           (instant - (double)whole) * (integral.sums[whole + 1] - integral.sums[whole]);
}

double integral_mean(Integral integral, double from, double to) {
    return (sum_until(integral, to) - sum_until(integral, from)) / (to - from);
}

double slot_level(Integral integral, SlotClock clock, double slot) {
    return clock.polarity * integral_mean(integral,
                                          clock.start + (slot + SETTLED_FROM) * clock.period,
                                          clock.start + (slot + SETTLED_TO) * clock.period);
}

double slot_light(Integral integral, SlotClock clock, size_t slot, const SlotContrast *contrast) {
    double light = 0;
    for (size_t i = 0; i < contrast->count; i++) {
        light +=
            contrast->weights[i] * slot_level(integral, clock, (double)slot + contrast->offsets[i]);
    }
    return light;
}

size_t slot_search_length(const SlotPattern *pattern, double rate_hz) {
    double slots = (double)((SEARCH_FRAMES + 3) * pattern->slot_count);
    return (size_t)(slots * rate_hz / pattern->clock_hz / (1 - CLOCK_TOLERANCE));
}

// Folds the frames at one trial period, and tries every start on their average.
static void try_period(const SlotPattern *pattern, Integral integral, double period,
                       const SlotContrast contrasts[LED_COUNT], SlotClock *best) {
    size_t parts = PARTS_PER_SLOT * pattern->slot_count;
    double part = period / PARTS_PER_SLOT;
    double slots[PARTS_PER_SLOT * MOST_SLOTS] = {0}; // the mean of a whole slot from each part on
    for (size_t i = 0; i < parts; i++) {
        for (size_t frame = 0; frame < SEARCH_FRAMES; frame++) {
            double from = (double)(frame * parts + i) * part;
            slots[i] += integral_mean(integral, from, from + period) / SEARCH_FRAMES;
        }
    }
    for (size_t start = 0; start < parts; start++) {
        double light[LED_COUNT] = {0};
        for (Led led = 0; led < LED_COUNT; led++) {
            for (size_t i = 0; i < contrasts[led].count; i++) {
                int slot =
                    (int)(pattern->slot_count + pattern->lit[led]) + contrasts[led].offsets[i];
                light[led] += contrasts[led].weights[i] *
                              slots[(start + PARTS_PER_SLOT * (size_t)slot) % parts];
            }
        }
        double height = fabs(light[LED_RED] + light[LED_IR]);
        if (height > best->height) {
            *best = (SlotClock){(double)start * part, period, 1, height};
        }
    }
}

static SlotClock frame_of(const SlotPattern *pattern, SlotClock clock, size_t frame) {
    clock.start += (double)(frame * pattern->slot_count) * clock.period;
    return clock;
}

// The largest second difference of three dark slots in a row, averaged over the frames.
static double dark_roughness(const SlotPattern *pattern, Integral integral, SlotClock clock) {
    double roughest = 0;
    for (int slot = 0; slot < (int)pattern->slot_count; slot++) {
        if (!is_dark(pattern, slot - 1) || !is_dark(pattern, slot) || !is_dark(pattern, slot + 1)) {
            continue;
        }
        double bend = 0;
        for (size_t frame = 1; frame <= SEARCH_FRAMES; frame++) {
            SlotClock at = frame_of(pattern, clock, frame);
            bend += slot_level(integral, at, slot - 1) - 2 * slot_level(integral, at, slot) +
                    slot_level(integral, at, slot + 1);
        }
        roughest = fmax(roughest, fabs(bend) / SEARCH_FRAMES);
    }
    return roughest;
}

// The mean light of both LEDs together, or 0 if this is not the pattern.
static double convincing_height(const SlotPattern *pattern, Integral integral, SlotClock clock,
                                const SlotContrast contrasts[LED_COUNT]) {
    double roughness = dark_roughness(pattern, integral, clock);
    double height = 0;
    for (Led led = 0; led < LED_COUNT; led++) {
        float light[SEARCH_FRAMES];
        for (size_t frame = 0; frame < SEARCH_FRAMES; frame++) {
            light[frame] = (float)slot_light(integral, frame_of(pattern, clock, frame + 1),
                                             pattern->lit[led], &contrasts[led]);
        }
        double mean = stats_mean(light, SEARCH_FRAMES);
        double error = stats_deviation(light, SEARCH_FRAMES) / sqrt(SEARCH_FRAMES);
        if (!(mean > LEAST_SIGNIFICANCE * error && mean > LEAST_OWN_CONTRAST * roughness)) {
            return 0;
        }
        height += mean;
    }
    return height > LEAST_CONTRAST * roughness ? height : 0;
}

SlotClock slot_search(const SlotPattern *pattern, Integral integral, double rate_hz) {
    SlotContrast contrasts[] = {slot_contrast(pattern, LED_RED), slot_contrast(pattern, LED_IR)};
    // From one trial to the next, the last frame moves by a quarter of a slot.
    double step = 0.25 / (double)(SEARCH_FRAMES * pattern->slot_count);
    int reach = (int)(CLOCK_TOLERANCE / step);
    SlotClock grid = {0};
    for (int trial = -reach; trial <= reach; trial++) {
        try_period(pattern, integral, rate_hz / pattern->clock_hz / (1 + trial * step), contrasts,
                   &grid);
    }
    // That gives the slots' edges. Each slot is now tried as the first, in each polarity.
    SlotClock best = {0};
    double frame_length = (double)pattern->slot_count * grid.period;
    // A half-lit pattern looks the same upside down, so inversion is tried only as a last resort.
    for (size_t i = 0; grid.height > 0 && i < (best.polarity > 0 ? 1 : 2) * pattern->slot_count;
         i++) {
        SlotClock clock = {fmod(grid.start + (double)i * grid.period, frame_length), grid.period,
                           i < pattern->slot_count ? 1 : -1, 0};
        clock.height = convincing_height(pattern, integral, clock, contrasts);
        best = clock.height > best.height ? clock : best;
    }
    return best;
}

double slots_height(const SlotPattern *pattern, const float *samples, size_t stride, size_t count,
                    double rate_hz) {
    size_t length = slot_search_length(pattern, rate_hz);
    if (count < length || rate_hz < LEAST_SAMPLES_PER_SLOT * pattern->clock_hz) {
        return 0;
    }
    double *sums = calloc(length + 1, sizeof *sums);
    if (sums == NULL) {
        return 0;
    }
    for (size_t i = 0; i < length; i++) {
        sums[i + 1] = sums[i] + samples[i * stride];
    }
    double height =
        isfinite(sums[length]) ? slot_search(pattern, (Integral){sums, length}, rate_hz).height : 0;
    free(sums);
    return height;
}
