// Why perfusion, R, SpO2 or the trend is missing, or is to be read with care.
#include "base/text.h"
#include "instrument/diagnosis/subjects.h"
#include "vitals/oxygen/desaturation.h"

static void diagnose_level(const OxygenFacts *facts, Warnings *warnings) {
    const bool *lacks = facts->lacks_level;
    if (!facts->has_one_led && lacks[LED_RED] != lacks[LED_IR]) {
        warnings_add(warnings, WARNING_NO_DC,
                     "the %s light has no steady level, so there is no perfusion, R, SpO2 or "
                     "trend: check that its LED is lit, and that it is captured DC-coupled",
                     led_name(lacks[LED_RED] ? LED_RED : LED_IR));
    } else if (lacks[LED_RED]) {
        warnings_add(warnings, WARNING_NO_DC,
                     "the wave has lost its steady level, as after AC coupling or a high-pass "
                     "filter, so there is no perfusion, R, SpO2 or trend: capture it DC-coupled");
    }
}

static void diagnose_steps(const OxygenFacts *facts, Warnings *warnings) {
    char more[48] = "";
    if (facts->step_count > 1) {
        text_append(more, sizeof more, ", and %zu more time%s", facts->step_count - 1,
                    facts->step_count > 2 ? "s" : "");
    }
    if (facts->step_count > 0) {
        warnings_add(warnings, WARNING_STEP,
                     "the light jumps by %+.0f %% at %.0f s%s, which was taken out of the trend%s: "
                     "leave the volume and the gain alone while recording, and keep the finger in "
                     "its place",
                     facts->step_pct, facts->step_s, more,
                     facts->has_ratio_jumps
                         ? "; R jumps with the light, so only the change of SpO2 is given"
                         : "");
    }
}

static void diagnose_lack(const VitalsFacts *vitals, Warnings *warnings) {
    const char *message = "too few beats show clearly in both red and IR for an R or SpO2: keep "
                          "still, and check that both LEDs are lit and shine through the finger";
    if (vitals->oxygen.has_one_led) {
        message = "no beat is clean enough to give the perfusion: keep the hand still";
    } else if (vitals->options->ratio == RATIO_LOG_LEVEL) {
        message = "log-level gives no R unless both levels are well above 1 V or well below it: "
                  "change the gain, or use --ratio robust";
    }
    warnings_add(warnings, WARNING_NO_RATIO, "%s", message);
}

static void diagnose_swap(const VitalsFacts *vitals, Warnings *warnings) {
    static const char REMEDY[] =
        "exchange the LEDs' leads, the order of --carriers, or the columns with --red and --ir";
    if (vitals->oxygen.swap == SWAP_SEEN) {
        warnings_add(warnings, WARNING_SWAPPED,
                     "the saturation seems to rise slowly and drop back, which is a breath-hold "
                     "upside down, so red and IR are swapped: %s",
                     REMEDY);
    } else if (vitals->oxygen.swap == SWAP_SUSPECTED) {
        warnings_add(warnings, WARNING_SWAPPED,
                     "the pulse is %.1f times as deep in red as in IR throughout, so unless the "
                     "saturation is really low, red and IR are swapped: %s",
                     vitals->ratio_r, REMEDY);
    }
}

static void diagnose_doubt(const VitalsFacts *vitals, Doubt doubt, Warnings *warnings) {
    const VitalsOptions *options = vitals->options;
    char times[WARNING_MESSAGE_SIZE / 2] = "now";
    if (vitals->whole != NULL && vitals->whole->doubted[doubt].count > 0) {
        spans_describe(&vitals->whole->doubted[doubt], times, sizeof times);
    } else if (vitals->whole != NULL) {
        text_copy(times, sizeof times, "over the capture");
    }
    if (doubt == DOUBT_UNCALIBRATED) {
        const double *range = options->curve.calibration.ratio_range;
        warnings_add(warnings, WARNING_OUT_OF_RANGE,
                     "R lies outside the calibrated range of %.2f to %.2f %s, so SpO2 is "
                     "extrapolated there: calibrate with readings that cover it",
                     range[0], range[1], times);
        return;
    }
    warnings_add(warnings, WARNING_OUT_OF_RANGE,
                 "%s %s: go by R and the trend, check that the LEDs are of %g and %g nm "
                 "(--wavelengths), or fit a curve with pulselock calibrate",
                 doubt == DOUBT_TOO_LOW ? "SpO2 is under 70 %, where no curve is reliable,"
                                        : "the curve gives well over 100 %, shown as 100,",
                 times, options->wavelengths_nm[LED_RED], options->wavelengths_nm[LED_IR]);
}

static void diagnose_curve(const VitalsFacts *vitals, Warnings *warnings) {
    const VitalsOptions *options = vitals->options;
    if (options->ratio == RATIO_LOG_LEVEL) {
        warnings_add(warnings, WARNING_GAIN_DEPENDENT,
                     "R by log-level changes with the amplifier's gain and the signal's unit, and "
                     "so does its SpO2: give levels in volts, and compare with --ratio robust");
    }
    if (!curve_fits_options(options)) {
        const Calibration *fit = &options->curve.calibration;
        warnings_add(warnings, WARNING_OUT_OF_RANGE,
                     "the curve was fitted with --ratio %s and --wavelengths %g,%g and gives no "
                     "SpO2 with others: leave those options out, or calibrate again",
                     ratio_name(fit->ratio), fit->wavelengths_nm[LED_RED],
                     fit->wavelengths_nm[LED_IR]);
        return;
    }
    diagnose_swap(vitals, warnings);
    for (Doubt doubt = 0; doubt < DOUBT_NONE; doubt++) {
        if (vitals->oxygen.is_doubted[doubt]) {
            diagnose_doubt(vitals, doubt, warnings);
        }
    }
}

// A live run shows by itself that it has one LED, or no R just now.
void diagnose_oxygen(const VitalsFacts *vitals, Warnings *warnings) {
    const OxygenFacts *facts = &vitals->oxygen;
    if (facts->has_one_led && vitals->whole != NULL) {
        warnings_add(warnings, WARNING_ONE_LED,
                     "there is one pulse wave, so there is no R or SpO2, and no dip is claimed, "
                     "since a deep breath moves one level as much as oxygen does: capture red and "
                     "IR, or name their columns with --red and --ir");
    }
    diagnose_level(facts, warnings);
    diagnose_steps(facts, warnings);
    if (facts->lacks_clean_beats && vitals->whole != NULL) {
        diagnose_lack(vitals, warnings);
    }
    if (facts->is_converted) {
        diagnose_curve(vitals, warnings);
    }
}
