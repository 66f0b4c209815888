#include "dsp/slot_room.h"

#include <math.h>

// The first way uses the neighbours.
static const double FLICKER_HZ[SLOT_ROOM_WAYS] = {0, 100, 120};
// In slots: a reading is clear of a lit slot from this far before it, and this far after.
static const double CLEAR_BEFORE = 0.95;
static const double CLEAR_AFTER = 1.2;
// The weight of earlier runs, so that noise alone does not change the way from run to run.
static const double ROUGHNESS_MEMORY = 0.7;

SlotRoom slot_room_make(const SlotPattern *pattern, Led led, double rate_hz) {
    return (SlotRoom){*pattern, pattern->lit[led], slot_contrast(pattern, led), .rate_hz = rate_hz};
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
static double find_distance(const SlotRoom *room, double slot_period, double flicker_hz,
                            int direction) {
    for (int periods = 1; periods <= SLOT_ROOM_REACH_S * flicker_hz; periods++) {
        double distance = periods * room->rate_hz / flicker_hz;
        if (is_clear(&room->pattern, (double)room->slot + direction * distance / slot_period)) {
            return distance;
        }
    }
    return 0;
}

static double read_light(const SlotRoom *room, Integral integral, SlotClock frame, Distances away) {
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

static void read_run(const SlotRoom *room, Integral integral, const SlotClock *frames, size_t count,
                     Distances away, double *light) {
    for (size_t i = 0; i < count; i++) {
        light[i] = read_light(room, integral, frames[i], away);
    }
}

void slot_room_read(SlotRoom *room, Integral integral, const SlotClock *frames, size_t count,
                    double *light) {
    Distances distances[SLOT_ROOM_WAYS] = {0};
    size_t best = 0;
    for (size_t way = 0; count > 0 && way < SLOT_ROOM_WAYS; way++) {
        double period = frames[count / 2].period;
        distances[way] = (Distances){find_distance(room, period, FLICKER_HZ[way], -1),
                                     find_distance(room, period, FLICKER_HZ[way], 1)};
        room->blind_runs[way] += distances[way].before == 0 && distances[way].after == 0;
        read_run(room, integral, frames, count, distances[way], light);
        double roughness = 0;
        for (size_t i = 2; i < count; i++) {
            roughness += fabs(light[i] - 2 * light[i - 1] + light[i - 2]);
        }
        room->roughness[way] =
            ROUGHNESS_MEMORY * room->roughness[way] + (isnan(roughness) ? 0 : roughness);
        best = room->roughness[way] < room->roughness[best] ? way : best;
    }
    read_run(room, integral, frames, count, distances[best], light);
}

double slot_room_blind_mains_hz(const SlotRoom *room) {
    // The first way is never led anywhere, so it counts every run.
    for (size_t way = 1; way < SLOT_ROOM_WAYS; way++) {
        if (room->blind_runs[way] > room->blind_runs[0] / 4) {
            return FLICKER_HZ[way] / 2;
        }
    }
    return 0;
}
