#include "dsp/carrier_choice.h"

#include <math.h>

enum { STRONG_HARMONICS = 6, STRONG_LAMP_HARMONICS = 4, LOWEST_HZ = 130, HIGHEST_HZ = 1500 };

// Leaves room for the mains and the clocks to wander. A lamp harmonic right at the filter's edge
// does no harm, so a present carrier may stay there.
static const double NEW_CLEARANCE_HZ = CARRIER_CLEARANCE_HZ + 4;
// Costs are in dB of interference. It is worth moving 100 Hz to lose 6 dB.
static const double COST_PER_HZ = 0.06;
// Lines this near the floor are noise, and all the same.
static const double HARMLESS_OVER_FLOOR = 5;
static const double PULSE_SIDE_BANDS_HZ = 18;

// Directly or as an alias.
static bool lands_near(double line_hz, double carrier_hz, double rate_hz) {
    return fabs(fabs(remainder(line_hz, rate_hz)) - carrier_hz) < CARRIER_CLEARANCE_HZ;
}

int carrier_harmonic_onto(double from_hz, double onto_hz, double rate_hz) {
    for (int harmonic = 2; harmonic <= STRONG_HARMONICS; harmonic++) {
        if (lands_near(harmonic * from_hz, onto_hz, rate_hz)) {
            return harmonic;
        }
    }
    return 0;
}

// Lamps flicker at twice the mains, and where nothing was measured that may be 50 or 60 Hz.
static bool may_meet_a_lamp(double carrier_hz, double rate_hz) {
    bool is_near = false;
    for (int harmonic = 1; harmonic <= STRONG_LAMP_HARMONICS; harmonic++) {
        is_near |= lands_near(harmonic * 100, carrier_hz, rate_hz) ||
                   lands_near(harmonic * 120, carrier_hz, rate_hz);
    }
    return is_near;
}

static bool is_led_side_band(double frequency_hz, const double present_hz[LED_COUNT]) {
    for (Led led = 0; led < LED_COUNT; led++) {
        if (present_hz[led] > 0 && frequency_hz > present_hz[led] / 2 &&
            fabs(remainder(frequency_hz, present_hz[led])) < PULSE_SIDE_BANDS_HZ) {
            return true;
        }
    }
    return false;
}

// The strongest line that would get through, over what is harmless, in dB.
static double interference_db(const Spectrum *spectrum, double carrier_hz, double harmless,
                              const double present_hz[LED_COUNT]) {
    double bin_hz = spectrum_bin_hz(spectrum);
    double strongest = harmless;
    for (size_t bin = (size_t)ceil((carrier_hz - LOCKIN_REACH_HZ) / bin_hz);
         (double)bin * bin_hz < carrier_hz + LOCKIN_REACH_HZ && bin < spectrum_bin_count(spectrum);
         bin++) {
        double amplitude = spectrum_amplitude(spectrum, bin);
        if (amplitude > strongest && !is_led_side_band((double)bin * bin_hz, present_hz)) {
            strongest = amplitude;
        }
    }
    return harmless > 0 ? 20 * log10(strongest / harmless) : 0;
}

// The cost of each frequency; infinite for one that will not do.
static void fill_costs(const Spectrum *spectrum, double rate_hz, const double present_hz[LED_COUNT],
                       float costs[HIGHEST_HZ]) {
    double mains_hz = spectrum != NULL ? mains_in(spectrum) : 0;
    double harmless = spectrum != NULL ? HARMLESS_OVER_FLOOR *
                                             spectrum_peak(spectrum, LOWEST_HZ, HIGHEST_HZ).floor
                                       : 0;
    for (int hz = 0; hz < HIGHEST_HZ; hz++) {
        bool is_present = hz == lround(present_hz[LED_RED]) || hz == lround(present_hz[LED_IR]);
        double clearance_hz = is_present ? CARRIER_CLEARANCE_HZ : NEW_CLEARANCE_HZ;
        if (hz < LOWEST_HZ || hz > CARRIER_HIGHEST_SHARE * rate_hz ||
            (mains_hz > 0 && fabs(remainder(hz, mains_hz)) < clearance_hz) ||
            (spectrum == NULL && may_meet_a_lamp(hz, rate_hz)) ||
            carrier_harmonic_onto(hz, hz, rate_hz) != 0) {
            costs[hz] = INFINITY;
        } else {
            costs[hz] =
                spectrum != NULL ? (float)interference_db(spectrum, hz, harmless, present_hz) : 0;
        }
    }
}

static bool are_compatible(double red_hz, double ir_hz, double rate_hz) {
    return fabs(red_hz - ir_hz) >= 2 * CARRIER_CLEARANCE_HZ &&
           carrier_harmonic_onto(red_hz, ir_hz, rate_hz) == 0 &&
           carrier_harmonic_onto(ir_hz, red_hz, rate_hz) == 0;
}

bool carriers_suggest(const Spectrum *spectrum, double rate_hz, const double present_hz[LED_COUNT],
                      double suggested_hz[LED_COUNT]) {
    float costs[HIGHEST_HZ];
    fill_costs(spectrum, rate_hz, present_hz, costs);
    double wanted_ir_hz = present_hz[LED_IR] > 0 ? present_hz[LED_IR] : 2 * present_hz[LED_RED] / 3;
    double least = INFINITY;
    for (int red = LOWEST_HZ; red < HIGHEST_HZ; red++) {
        double red_cost = costs[red] + COST_PER_HZ * fabs(red - present_hz[LED_RED]);
        for (int ir = LOWEST_HZ; ir < HIGHEST_HZ && red_cost < least; ir++) {
            double cost = red_cost + costs[ir] + COST_PER_HZ * fabs(ir - wanted_ir_hz);
            if (cost < least && are_compatible(red, ir, rate_hz)) {
                least = cost;
                suggested_hz[LED_RED] = red;
                suggested_hz[LED_IR] = ir;
            }
        }
    }
    return isfinite(least);
}
