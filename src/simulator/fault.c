#include "simulator/fault.h"

#include "base/constants.h"

#include <math.h>
#include <stddef.h>

const char *const FAULT_NAMES[] = {
    "none",      "late-sound", "underruns", "lost-samples",     "wrong-rate", "dimmer", "mains",
    "same-tone", "mono-drive", "bare-jack", "drive-on-channel", "hum",        NULL};

static const double LATE_S = 2;
static const double UNDERRUN_EVERY_S = 7, UNDERRUN_S = 0.085;
// A script reads for a second, and is then busy for a moment.
static const double READ_S = 1, BUSY_S = 0.021;
// The dimmer's line beats with the red carrier at 93 a minute, at three times the pulse's size.
static const double DIMMER_OFFSET_HZ = 1.55, DIMMER_V = 0.008;
static const double HUM_HZ = 50, HUM_V = 0.03;

bool fault_lets_play(Fault fault, double time_s) {
    return fault == FAULT_LATE_SOUND
               ? time_s >= LATE_S
               : fault != FAULT_UNDERRUNS ||
                     fmod(time_s, UNDERRUN_EVERY_S) < UNDERRUN_EVERY_S - UNDERRUN_S;
}

bool fault_lets_record(Fault fault, double time_s) {
    return fault != FAULT_LOST_SAMPLES || fmod(time_s, READ_S + BUSY_S) < READ_S;
}

double fault_recorded_s(Fault fault, double time_s) {
    return fault == FAULT_LOST_SAMPLES ? time_s - BUSY_S * floor(time_s / (READ_S + BUSY_S))
                                       : time_s;
}

double fault_rate_factor(Fault fault) {
    return fault == FAULT_WRONG_RATE ? 2 : 1;
}

double fault_stray_v(Fault fault, double time_s, double red_carrier_hz) {
    if (fault == FAULT_DIMMER) {
        return DIMMER_V * (1 + sin(2 * PI * (red_carrier_hz + DIMMER_OFFSET_HZ) * time_s));
    }
    return fault == FAULT_HUM ? HUM_V * sin(2 * PI * HUM_HZ * time_s) : 0;
}
