#include "dsp/slot_ambient.h"

#include <math.h>

// The first method uses the neighbouring dark slots, and no flicker period.
static const double FLICKER_HZ[AMBIENT_METHODS] = {0, 100, 120};
// In slots: a reading is clear of a lit slot from this far before it, and this far after.
static const double CLEAR_BEFORE = 0.95;
static const double CLEAR_AFTER = 1.2;
// The weight of earlier runs, so that noise alone does not change the method from run to run.
static const double ROUGHNESS_MEMORY = 0.7;

SlotAmbient slot_ambient_make(const SlotPattern *pattern, Led led, double rate_hz) {
    return (SlotAmbient){*pattern, pattern->lit[led], slot_contrast(pattern, led),
                         .rate_hz = rate_hz};
}

static bool is_clear(const SlotPattern *pattern, double slot) {
    for (Led led = 0; led < LED_COUNT; led++) {
        double after = remainder(slot - (double)pattern->lit[led], (double)pattern->slot_count);
        if (after > -CLEAR_BEFORE && after < CLEAR_AFTER) {
            return false;
        }
    }
    return true;
}

// How far before and after the slot the room light is read, in samples. Zeros for the neighbours.
typedef struct {
    double before, after;
} Distances;

// The fewest flicker periods that lead into the dark in this direction; 0 if none do.
static double find_distance(const SlotAmbient *room, double slot_period, double flicker_hz,
                            int direction) {
    for (int periods = 1; periods <= AMBIENT_REACH_S * flicker_hz; periods++) {
        double distance = periods * room->rate_hz / flicker_hz;
        if (is_clear(&room->pattern, (double)room->slot + direction * distance / slot_period)) {
            return distance;
        }
    }
    return 0;
}

static double read_light(const SlotAmbient *room, Integral integral, SlotClock frame,
                         Distances away) {
    double slot = (double)room->slot;
    double start = frame.start + slot * frame.period;
    // A straight line between the two also cancels a small error in the flicker's period.
    // At the ends of the capture one side has to do.
    bool has_before = away.before > 0 && start >= away.before;
    bool has_after = away.after > 0 && start + away.after + frame.period <= (double)integral.count;
    double after_share =
        has_before && has_after ? away.before / (away.before + away.after) : has_after;
    if (!has_before && !has_after) {
        return slot_light(integral, frame, room->slot, &room->contrast);
    }
    return slot_level(integral, frame, slot) -
           (1 - after_share) * slot_level(integral, frame, slot - away.before / frame.period) -
           after_share * slot_level(integral, frame, slot + away.after / frame.period);
}

static void read_run(const SlotAmbient *room, Integral integral, const SlotClock *frames,
                     size_t count, Distances away, double *light) {
    for (size_t i = 0; i < count; i++) {
        light[i] = read_light(room, integral, frames[i], away);
    }
}

void slot_ambient_read(SlotAmbient *room, Integral integral, const SlotClock *frames, size_t count,
                       double *light) {
    Distances distances[AMBIENT_METHODS] = {0};
    size_t best = 0;
    for (size_t method = 0; count > 0 && method < AMBIENT_METHODS; method++) {
        double period = frames[count / 2].period;
        distances[method] = (Distances){find_distance(room, period, FLICKER_HZ[method], -1),
                                        find_distance(room, period, FLICKER_HZ[method], 1)};
        room->blind_runs[method] += distances[method].before == 0 && distances[method].after == 0;
        read_run(room, integral, frames, count, distances[method], light);
        double roughness = 0;
        for (size_t i = 2; i < count; i++) {
            roughness += fabs(light[i] - 2 * light[i - 1] + light[i - 2]);
        }
        room->roughness[method] =
            ROUGHNESS_MEMORY * room->roughness[method] + (isnan(roughness) ? 0 : roughness);
        best = room->roughness[method] < room->roughness[best] ? method : best;
    }
    read_run(room, integral, frames, count, distances[best], light);
}

double slot_ambient_blind_mains_hz(const SlotAmbient *room) {
    // The first method has no flicker period, so its count is that of all runs.
    for (size_t method = 1; method < AMBIENT_METHODS; method++) {
        if (room->blind_runs[method] > room->blind_runs[0] / 4) {
            return FLICKER_HZ[method] / 2;
        }
    }
    return 0;
}
