#include "cli/vitals_options.h"

#include "base/text.h"
#include "cli/option_units.h"
#include "cli/shared_options.h"
#include "formats/calibration_file.h"
#include "vitals/oxygen/haemoglobin.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define LINEAR_PREFIX "linear:"
// Far beyond any real curve, and small enough that no SpO2 overflows.
#define LARGEST_TERM 1e6
// A filter's corner needs some room from 0 Hz and from half the light's rate.
#define LOWEST_CORNER_HZ 0.01
#define HIGHEST_CORNER_HZ 45.0
// Red and IR lie on either side of the wavelength at which both haemoglobins absorb alike.
#define ISOSBESTIC_NM 800.0

// The parsers of ratio, wavelengths and curve take the whole VitalsOptions as their target.

static bool option_ratio(const Option *option, const char *text, void *target, Error *error) {
    VitalsOptions *options = target;
    options->ratio_is_given = true;
    return option_choice(option, text, &options->ratio, error);
}

static bool option_wavelengths(const Option *option, const char *text, void *target, Error *error) {
    double nm[LED_COUNT];
    if (quantities_read(text, "NM", nm, LED_COUNT) != LED_COUNT ||
        nm[LED_RED] < HAEMOGLOBIN_SHORTEST_NM || nm[LED_RED] >= ISOSBESTIC_NM ||
        nm[LED_IR] < ISOSBESTIC_NM || nm[LED_IR] > HAEMOGLOBIN_LONGEST_NM) {
        return fail_usage(error,
                          "--%s cannot be '%s': give red from %d to under %.0f nm, then IR up to "
                          "%d nm, as in 660,940",
                          option->name, text, HAEMOGLOBIN_SHORTEST_NM, ISOSBESTIC_NM,
                          HAEMOGLOBIN_LONGEST_NM);
    }
    VitalsOptions *options = target;
    memcpy(options->wavelengths_nm, nm, sizeof nm);
    options->wavelengths_are_given = true;
    return true;
}

static bool read_curve(const char *text, Curve *curve, Error *error) {
    if (strcasecmp(text, "standard") == 0) {
        return true;
    }
    if (strcasecmp(text, "beer-lambert") == 0) {
        curve->kind = CURVE_BEER_LAMBERT;
        return true;
    }
    bool has_prefix = strncasecmp(text, LINEAR_PREFIX, strlen(LINEAR_PREFIX)) == 0;
    if (has_prefix || strcasecmp(text, "linear") == 0) {
        curve->kind = CURVE_LINEAR;
        return (has_prefix && text_to_numbers(text + strlen(LINEAR_PREFIX), curve->terms, 2) == 2 &&
                fabs(curve->terms[0]) <= LARGEST_TERM && fabs(curve->terms[1]) <= LARGEST_TERM) ||
               fail_usage(error, "--curve cannot be '%s': give A and B of A + B*R, as in %s110,-25",
                          text, LINEAR_PREFIX);
    }
    if (curve_file_load(text, curve, error)) {
        return true;
    }
    // A bare word is more likely a misspelt curve than a missing file.
    error->is_usage = strpbrk(text, "./") == NULL;
    return false;
}

static bool option_curve(const Option *option, const char *text, void *target, Error *error) {
    (void)option;
    VitalsOptions *options = target;
    Curve curve = {0};
    if (!read_curve(text, &curve, error)) {
        return false;
    }
    // A calibration brings its own settings; any other curve takes those of an earlier one away.
    bool is_calibrated = curve.kind == CURVE_CALIBRATED;
    VitalsOptions defaults = vitals_default_options();
    options->curve = curve;
    if (!options->ratio_is_given) {
        options->ratio = is_calibrated ? curve.calibration.ratio : defaults.ratio;
    }
    if (!options->wavelengths_are_given) {
        memcpy(options->wavelengths_nm,
               is_calibrated ? curve.calibration.wavelengths_nm : defaults.wavelengths_nm,
               sizeof options->wavelengths_nm);
    }
    return true;
}

static bool option_band(const Option *option, const char *text, void *target, Error *error) {
    double hz[2];
    if (quantities_read(text, "HZ", hz, 2) != 2 || (hz[0] != 0 && hz[0] < LOWEST_CORNER_HZ) ||
        hz[1] <= fmax(hz[0], LOWEST_CORNER_HZ) || hz[1] > HIGHEST_CORNER_HZ) {
        return fail_usage(error,
                          "--%s cannot be '%s': give a low and a higher corner from %g to %g Hz, "
                          "as in 0.5,5; a low one of 0 keeps the level",
                          option->name, text, LOWEST_CORNER_HZ, HIGHEST_CORNER_HZ);
    }
    memcpy(target, hz, sizeof hz);
    return true;
}

static const char *const POLARITIES[] = {"auto", "up", "down", NULL};

// clang-format off
#define ROWS_THAT_SET_R \
    {"polarity", "WAY", "which way a beat goes: auto, up or down (default: auto)", \
     option_choice, offsetof(VitalsOptions, polarity), .choices = POLARITIES}, \
    {"ratio", "NAME", \
     "how R is taken: robust, rms, minmax, log-peak or log-level (default: robust)", \
     option_ratio, .choices = RATIO_NAMES}, \
    {"wavelengths", "RED,IR", \
     "the LEDs' wavelengths in nm (default: 624,940 for a modulated capture, else 660,940)", \
     .parse = option_wavelengths}
// clang-format on

const Option RATIO_OPTIONS[] = {ROWS_THAT_SET_R, {0}};

const Option VITALS_OPTIONS[] = {
    ROWS_THAT_SET_R,
    {"curve", "CURVE",
     "R to SpO2: standard, beer-lambert, linear:A,B or a file from calibrate (default: standard)",
     .parse = option_curve},
    {"band", "LO,HI", "pass band in Hz of the pulse wave that is shown (default: 0.5,8)",
     option_band, .offset = offsetof(VitalsOptions, band_hz)},
    {"notch", "HZ", "take this mains frequency out of the wave that is shown (default: none)",
     option_number, offsetof(VitalsOptions, notch_hz), .most = 1000},
    {0},
};
