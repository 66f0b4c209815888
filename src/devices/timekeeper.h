// Tells how many frames a device has lost, by holding its count against the computer's clock.
#pragma once

#include <stdint.h>

// Frames arrive late by a changing delay and never early, so the earliest of recent arrivals marks
// the device's time. Only recent ones count, because the two clocks drift apart.
typedef struct {
    double rate_hz;
    uint64_t frame_count;
    // A window lasts a few seconds both by the frames and by the clock, so that neither a burst of
    // old frames nor a long wait fills one.
    uint64_t window_start;
    double window_start_s;
    double origin_s[3]; // when frame 0 was taken, by the current window and the two before it
} Timekeeper;

Timekeeper timekeeper_start(double rate_hz);

// Starts afresh if the rate is a new one.
void timekeeper_set_rate(Timekeeper *keeper, double rate_hz);

// Notes frames whose last one had been taken by now_s.
void timekeeper_count(Timekeeper *keeper, uint64_t count, double now_s);

// For a device known to have lost frames, whose next is taken at next_s. Returns the length of the
// gap, at least 1, and counts it.
uint64_t timekeeper_bridge(Timekeeper *keeper, double next_s);

// For a device that may lose frames without saying so: the length of a gap that shows as a
// lasting step in the delay, or 0. It is counted.
uint64_t timekeeper_find_slip(Timekeeper *keeper);
