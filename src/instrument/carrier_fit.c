#include "instrument/carrier_fit.h"

#include <math.h>

// The lock-in rejects what lies this far from a carrier, its mirror image about Nyquist included.
static const double CLEARANCE_HZ = 20;

// A clipped LED current and a lamp's flicker are weak beyond these harmonics.
enum { LED_HARMONICS = 5, LAMP_HARMONICS = 4 };

// Above the strong flicker of lamps, and no higher than the usual red carrier.
enum { LOWEST_HZ = 130, HIGHEST_HZ = 500 };

// From a carrier to where a line lands when it is sampled.
static double distance_hz(double carrier_hz, double line_hz, double rate_hz) {
    return fabs(carrier_hz - fabs(remainder(line_hz, rate_hz)));
}

static double clearance_hz(double carrier_hz, double other_hz, double rate_hz) {
    double least_hz = rate_hz - 2 * carrier_hz;
    for (int n = 1; n <= LED_HARMONICS; n++) {
        least_hz = fmin(least_hz, distance_hz(carrier_hz, n * other_hz, rate_hz));
        least_hz = fmin(least_hz, distance_hz(carrier_hz, (n + 1) * carrier_hz, rate_hz));
    }
    for (int n = 1; n <= LAMP_HARMONICS; n++) {
        least_hz = fmin(least_hz, distance_hz(carrier_hz, n * 100, rate_hz));
        least_hz = fmin(least_hz, distance_hz(carrier_hz, n * 120, rate_hz));
    }
    return least_hz;
}

bool carriers_fit_rate(const double carriers_hz[2], double rate_hz, Error *error) {
    double highest_hz = fmax(carriers_hz[0], carriers_hz[1]);
    if (highest_hz == 0 || rate_hz - 2 * highest_hz >= CLEARANCE_HZ) {
        return true;
    }
    int best[2] = {0, 0};
    double best_hz = 0;
    for (int red = LOWEST_HZ; red <= HIGHEST_HZ && 2 * red < rate_hz; red++) {
        for (int ir = LOWEST_HZ; ir < red; ir++) {
            double clear_hz = fmin(clearance_hz(red, ir, rate_hz), clearance_hz(ir, red, rate_hz));
            if (clear_hz > best_hz) {
                best_hz = clear_hz;
                best[0] = red;
                best[1] = ir;
            }
        }
    }
    if (best_hz < CLEARANCE_HZ) {
        return fail(error,
                    "the input runs at %.6g Hz, too slow for a carrier of %g Hz or for any clear "
                    "pair: give a higher --rate, fewer --channels, or --input audio",
                    rate_hz, highest_hz);
    }
    return fail(error,
                "the input runs at %.6g Hz, too slow for a carrier of %g Hz: give --carriers %d,%d",
                rate_hz, highest_hz, best[0], best[1]);
}
