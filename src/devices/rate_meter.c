// Frames arrive late by a changing delay, and never early. So the rate is the slope of the line
// that touches the earliest arrivals, which a busy computer or a burst of old frames cannot bend.
#include "devices/rate_meter.h"

#include <math.h>
#include <stdbool.h>

// Arrivals closer than this share one reading.
static const double READING_S = 0.01;
// Buffers fill and empty at the start, so this much is left out.
static const double SETTLING_S = 0.25;
// With arrivals timed to a few milliseconds, these spans give about 0.5 % and 0.1 %.
static const double ROUGH_SPAN_S = 1, FINE_SPAN_S = 2.75;
// Crystals agree within 0.02 %, and an Arduino's ceramic resonator within 0.5 %.
static const double CLOCK_TOLERANCE = 0.005;
// A smaller lead or lag over the whole span may be a change in the delay.
static const double LEAST_DRIFT_S = 0.04;
// A wrong rate is equally wrong in both halves of the span, to this share. Lost frames are not.
static const double STEADY_SHARE = 0.2;

void rate_meter_add(RateMeter *meter, uint64_t frame_count, double now_s) {
    if (meter->count > 0 && (double)frame_count <= meter->readings[meter->count - 1].frames) {
        return;
    }
    if (meter->count == 0 || now_s >= meter->next_reading_s) {
        if (meter->count == RATE_METER_MOST_READINGS) {
            return;
        }
        meter->count++;
        meter->next_reading_s = now_s + READING_S;
    }
    meter->readings[meter->count - 1].frames = (double)frame_count;
    meter->readings[meter->count - 1].time_s = now_s;
}

static double span_s(const RateMeter *meter) {
    return meter->count > 0
               ? meter->readings[meter->count - 1].time_s - meter->readings[0].time_s - SETTLING_S
               : 0;
}

static double period_between(const RateMeter *meter, size_t from, size_t to) {
    return (meter->readings[to].time_s - meter->readings[from].time_s) /
           (meter->readings[to].frames - meter->readings[from].frames);
}

// The rate between two shares of the span, or NaN. Of all lines under the readings, the nearest to
// them is the edge of their lower convex hull that passes their middle.
static double fit_hz(const RateMeter *meter, double from_share, double to_share) {
    size_t hull[RATE_METER_MOST_READINGS];
    size_t corners = 0;
    for (size_t i = 0; i < meter->count; i++) {
        double share =
            (meter->readings[i].time_s - meter->readings[0].time_s - SETTLING_S) / span_s(meter);
        if (share < from_share || share > to_share) {
            continue;
        }
        while (corners >= 2 && period_between(meter, hull[corners - 2], hull[corners - 1]) >=
                                   period_between(meter, hull[corners - 2], i)) {
            corners--;
        }
        hull[corners++] = i;
    }
    if (corners < 2) {
        return NAN;
    }
    double middle =
        (meter->readings[hull[0]].frames + meter->readings[hull[corners - 1]].frames) / 2;
    size_t end = 1;
    while (end + 1 < corners && meter->readings[hull[end]].frames < middle) {
        end++;
    }
    return 1 / period_between(meter, hull[end - 1], hull[end]);
}

double rate_meter_hz(const RateMeter *meter) {
    double rate_hz = span_s(meter) >= FINE_SPAN_S ? fit_hz(meter, 0, 1) : NAN;
    double scale = pow(10, 3 - floor(log10(rate_hz)));
    return round(rate_hz * scale) / scale;
}

static bool agrees(double measured_hz, double stated_hz) {
    return fabs(measured_hz / stated_hz - 1) <= CLOCK_TOLERANCE;
}

RateVerdict rate_meter_judge(const RateMeter *meter, double stated_hz) {
    double span = span_s(meter);
    if (span < ROUGH_SPAN_S) {
        return RATE_UNDECIDED;
    }
    double whole_hz = fit_hz(meter, 0, 1);
    double late_hz = fit_hz(meter, 0.5, 1);
    if (agrees(whole_hz, stated_hz) || (span >= FINE_SPAN_S && agrees(late_hz, stated_hz))) {
        return RATE_AS_STATED;
    }
    double early_hz = fit_hz(meter, 0, 0.5);
    double allowed_hz = STEADY_SHARE * fmin(fabs(whole_hz - stated_hz), whole_hz / 2);
    bool is_steady = fabs(early_hz - whole_hz) + fabs(late_hz - whole_hz) <= allowed_hz;
    return span >= FINE_SPAN_S && is_steady &&
                   fabs(whole_hz / stated_hz - 1) * span >= LEAST_DRIFT_S
               ? RATE_DIFFERS
               : RATE_UNDECIDED;
}
