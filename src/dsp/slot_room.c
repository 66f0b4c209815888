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

// The fewest flicker periods, in samples, that lead into the dark on both sides; 0 if none do.
static double find_distance(const SlotRoom *room, double slot_period, double flicker_hz) {
    for (int periods = 1; periods <= SLOT_ROOM_REACH_S * flicker_hz; periods++) {
        double distance = periods * room->rate_hz / flicker_hz / slot_period;
        if (is_clear(&room->pattern, (double)room->slot - distance) &&
            is_clear(&room->pattern, (double)room->slot + distance)) {
            return distance * slot_period;
        }
    }
    return 0;
}

// `distance` is in samples, and 0 for the neighbours.
static double read_light(const SlotRoom *room, Integral integral, SlotClock frame,
                         double distance) {
    if (distance == 0) {
        return slot_light(integral, frame, room->slot, &room->contrast);
    }
    double slot = (double)room->slot;
    double start = frame.start + slot * frame.period;
    // At the ends of the capture one side has to do.
    double before = (start >= distance ? -distance : distance) / frame.period;
    double after =
        (start + distance + frame.period <= (double)integral.count ? distance : -distance) /
        frame.period;
    return slot_level(integral, frame, slot) - (slot_level(integral, frame, slot + before) +
                                                slot_level(integral, frame, slot + after)) /
                                                   2;
}

static void read_run(const SlotRoom *room, Integral integral, const SlotClock *frames, size_t count,
                     double distance, double *light) {
    for (size_t i = 0; i < count; i++) {
        light[i] = read_light(room, integral, frames[i], distance);
    }
}

void slot_room_read(SlotRoom *room, Integral integral, const SlotClock *frames, size_t count,
                    double *light) {
    double distances[SLOT_ROOM_WAYS] = {0};
    size_t best = 0;
    for (size_t way = 0; count > 0 && way < SLOT_ROOM_WAYS; way++) {
        distances[way] = find_distance(room, frames[count / 2].period, FLICKER_HZ[way]);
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
