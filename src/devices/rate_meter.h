// Measures a live source's sample rate against the computer's clock.
#pragma once

#include <stddef.h>
#include <stdint.h>

// What SourceInfo.rate_from says of a measured rate.
#define RATE_FROM_CLOCK "a measurement against the computer's clock"

enum { RATE_METER_MOST_READINGS = 1024 };

// All zeros to start with. It holds the first ten seconds or more, and ignores what comes later.
typedef struct {
    struct {
        double frames, time_s;
    } readings[RATE_METER_MOST_READINGS];
    size_t count;
    double next_reading_s;
} RateMeter;

// Notes that `frame_count` frames in all had arrived by now_s.
void rate_meter_add(RateMeter *meter, uint64_t frame_count, double now_s);

// The measured rate, to four digits. NaN until frames have come for about 3 s.
double rate_meter_hz(const RateMeter *meter);

typedef enum { RATE_UNDECIDED, RATE_AS_STATED, RATE_DIFFERS } RateVerdict;

// A true rate is usually confirmed within 1.5 s. A wrong one takes 3 s, or up to 8 s if it is
// nearly right. A source that loses frames or comes unsteadily may stay undecided.
RateVerdict rate_meter_judge(const RateMeter *meter, double stated_hz);
