#include "instrument/diagnosis/bench_faults.h"

#include "dsp/carrier_choice.h"
#include "instrument/diagnosis/circuit_faults.h"
#include "instrument/diagnosis/subjects.h"
#include "instrument/diagnosis/topic.h"

#include <math.h>
#include <string.h>

// The same light in both carriers gives an R of 1, and the same balance on every photodiode.
static const double MONO_SAMENESS = 0.015;
// A sound card leaks up to this share of one side into the other.
static const double CROSSTALK_SHARE = 0.01;
// Crosstalk carries the other LED's pulse, so it gives no R, or one this near to 1.
static const double CROSSTALK_RATIO_REACH = 0.1;
// A pulse of 1 % is 40 dB down, and has to stand above the noise.
static const double LEAST_SNR_DB = 50;
// A few cycles are needed to tell that a carrier is missing.
static const double LEAST_CYCLES = 10;
// With less than this to spare, a lamp or a passing shadow takes the signal to its rail.
static const double LEAST_HEADROOM_PCT = 10;

static const CarrierCheck *strongest(const Checkup *checkup, Led led) {
    return &checkup->channels[checkup_strongest_channel(checkup, led)].carriers[led];
}

static bool shows_carrier(const ChannelCheck *channel) {
    return isfinite(
        fmax(channel->carriers[LED_RED].amplitude, channel->carriers[LED_IR].amplitude));
}

static bool has_any_carrier(const Checkup *checkup) {
    return isfinite(
        fmax(strongest(checkup, LED_RED)->amplitude, strongest(checkup, LED_IR)->amplitude));
}

static void diagnose_collisions(Checkup *checkup) {
    const Carriers *carriers = &checkup->carriers;
    double rate_hz = checkup->info.rate_hz;
    char remedy[CARRIER_REMEDY_SIZE];
    advise_carriers(checkup->suggested_hz, remedy);
    for (Led led = 0; led < carriers->count; led++) {
        double own_hz = carriers->hz[led];
        if (own_hz > CARRIER_HIGHEST_SHARE * rate_hz) {
            warnings_add(&checkup->findings, WARNING_CARRIER_COLLISION,
                         "the %s carrier at %g Hz is too near the Nyquist frequency of %g Hz, or "
                         "past it: sample faster, or %s",
                         led_name(led), own_hz, rate_hz / 2, remedy);
            continue;
        }
        for (Led onto = 0; onto < carriers->count; onto++) {
            int harmonic = carrier_harmonic_onto(own_hz, carriers->hz[onto], rate_hz);
            if (harmonic != 0) {
                warnings_add(&checkup->findings, WARNING_CARRIER_COLLISION,
                             "harmonic %d of the %s carrier %s the %s carrier at %g Hz: %s",
                             harmonic, led_name(led),
                             2 * harmonic * own_hz > rate_hz ? "aliases onto" : "lands on",
                             led_name(onto), carriers->hz[onto], remedy);
            }
        }
    }
    if (carriers->count > 1 && fabs(carriers->hz[0] - carriers->hz[1]) < CARRIER_CLEARANCE_HZ) {
        warnings_add(&checkup->findings, WARNING_CARRIER_COLLISION,
                     "carriers of %g and %g Hz are too close to be told apart: %s", carriers->hz[0],
                     carriers->hz[1], remedy);
    }
}

static void diagnose_channels(Checkup *checkup) {
    for (size_t i = 0; i < checkup->info.channel_count; i++) {
        const ChannelCheck *channel = &checkup->channels[i];
        const Channel *input = &checkup->info.channels[i];
        bool is_still = !(channel->high > channel->low);
        if (channel->clipped.count > 0) {
            warn_of_clipping(input, &channel->clipped, NULL, &checkup->findings);
        } else if (channel->is_flat_topped) {
            warnings_add(&checkup->findings, WARNING_CLIPPED,
                         "channel '%s' flattens at %.3g, as a saturated amplifier does: shade the "
                         "photodiode, or lower the gain or the LED drive",
                         input->name, channel->high);
        } else if (checkup->signal == SIGNAL_BASEBAND
                       ? is_still && checkup->info.channel_count <= LED_COUNT
                       : is_still || (has_any_carrier(checkup) && !shows_carrier(channel))) {
            warnings_add(&checkup->findings, WARNING_DEAD_CHANNEL,
                         "channel '%s' %s: check its wire, its amplifier's power and the "
                         "photodiode's polarity, or leave it out if nothing is connected",
                         input->name, is_still ? "never changes" : "sees neither LED");
        }
    }
}

static void diagnose_headroom(Checkup *checkup) {
    for (size_t i = 0; i < checkup->info.channel_count; i++) {
        const ChannelCheck *channel = &checkup->channels[i];
        if (channel->headroom_pct < LEAST_HEADROOM_PCT && channel->clipped.count == 0) {
            warnings_add(&checkup->warnings, WARNING_CLIPPED,
                         "channel '%s' comes within %.0f %% of its rail: shade the photodiode, or "
                         "lower the gain",
                         checkup->info.channels[i].name, fmax(channel->headroom_pct, 0));
        }
    }
}

static void diagnose_dark_lines(Checkup *checkup) {
    char remedy[CARRIER_REMEDY_SIZE];
    advise_carriers(checkup->suggested_hz, remedy);
    for (Led led = 0; led < checkup->carriers.count; led++) {
        SpectralLine line = checkup->dark_lines[led];
        if (line.amplitude >
            CARRIER_DISTURBING_SHARE * fmax(strongest(checkup, led)->amplitude, 0)) {
            warnings_add(
                &checkup->findings, WARNING_MAINS_ON_CARRIER,
                "with the LEDs off there is still a line at %.0f Hz, on the %s carrier, from "
                "a lamp, a screen or a drive that is still playing: shade the photodiode, or %s",
                line.frequency_hz, led_name(led), remedy);
        }
    }
}

static bool has_one_balance(const Checkup *checkup) {
    double least = NAN;
    double most = NAN;
    size_t count = 0;
    for (size_t i = 0; i < checkup->info.channel_count; i++) {
        const CarrierCheck *carriers = checkup->channels[i].carriers;
        double balance = carriers[LED_RED].amplitude / carriers[LED_IR].amplitude;
        least = fmin(least, balance);
        most = fmax(most, balance);
        count += isfinite(balance) ? 1 : 0;
    }
    // With a single photodiode, only equal tones speak of a single LED.
    return count > 1 ? most / least < 1 + MONO_SAMENESS : fabs(most - 1) < MONO_SAMENESS;
}

static bool is_mono(const Checkup *checkup, const Analysis *analysis) {
    // Where there is an R, the analysis has told a mono drive's mixing from an amplifier's.
    if (analysis != NULL && isfinite(analysis->vitals.ratio_r)) {
        return fabs(analysis->vitals.ratio_r - 1) < MONO_SAMENESS && has_one_balance(checkup);
    }
    for (size_t i = 0; i < checkup->info.channel_count; i++) {
        const ChannelCheck *channel = &checkup->channels[i];
        if (channel->mixing_share > MONO_MIXING_SHARE && channel->clipped.count == 0 &&
            !channel->is_flat_topped) {
            return true;
        }
    }
    return false;
}

static void explain_missing_ratio(Checkup *checkup) {
    for (Led led = 0; led < checkup->carriers.count; led++) {
        double share = strongest(checkup, led)->amplitude / strongest(checkup, !led)->amplitude;
        if (share < CROSSTALK_SHARE) {
            warnings_add(&checkup->findings, WARNING_WEAK_CARRIER,
                         "the %s carrier is only %.2g %% of the other, and may be mere crosstalk: "
                         "check that LED's wiring and polarity, and line it up with the photodiode",
                         led_name(led), 100 * share);
        }
    }
}

static void explain_missing_pulse(Checkup *checkup) {
    for (Led led = 0; led < checkup->carriers.count; led++) {
        if (strongest(checkup, led)->snr_db < LEAST_SNR_DB) {
            warnings_add(
                &checkup->findings, WARNING_WEAK_CARRIER,
                "the %s carrier is only %.0f dB above the noise, and a pulse needs about "
                "%.0f: line the LED up with the photodiode, or raise the drive or the gain",
                led_name(led), strongest(checkup, led)->snr_db, LEAST_SNR_DB);
        }
    }
}

// A warning of the analysis is a fault, a remark, or left out because another fault explains it.
static void sort_warning(Checkup *checkup, const Warning *warning, bool lacks_pulse) {
    Warnings *findings = &checkup->findings;
    Topic last = checkup->stage == BUILD_FINGER     ? TOPIC_OXYGEN
                 : checkup->stage == BUILD_DETECTOR ? TOPIC_LIGHT
                                                    : TOPIC_SAMPLES;
    if (warning_topic(warning->code) > last) {
        return;
    }
    switch (warning->code) {
    case WARNING_CLIPPED:
        if (!warnings_have(findings, WARNING_CLIPPED)) {
            warnings_add(findings, warning->code, "%s", warning->message);
        }
        break;
    case WARNING_MAINS_ON_CARRIER:
    case WARNING_STRAY_LINE:
        // The dark may have shown the line already, and saturation makes lines of its own.
        if (!warnings_have(findings, WARNING_MAINS_ON_CARRIER) &&
            !warnings_have(findings, WARNING_CLIPPED)) {
            warnings_add(findings, warning->code, "%s", warning->message);
        }
        break;
    case WARNING_NO_CARRIER:
    case WARNING_CARRIER_OFFSET:
    case WARNING_SWAPPED:
    case WARNING_MONO_DRIVE:
    case WARNING_DRIVE_OFF:
    case WARNING_LOST_SAMPLES:
    case WARNING_WRONG_RATE:
    case WARNING_MAINS_ALIAS:
        warnings_add(findings, warning->code, "%s", warning->message);
        break;
    case WARNING_NO_PULSE:
        if (lacks_pulse && !warnings_have(findings, WARNING_NO_CARRIER) &&
            !warnings_have(findings, WARNING_CLIPPED)) {
            warnings_add(findings, warning->code, "%s", warning->message);
        }
        break;
    default:
        warnings_add(&checkup->warnings, warning->code, "%s", warning->message);
    }
}

static void adopt_analysis(Checkup *checkup, const Analysis *analysis) {
    bool expects_pulse = checkup->stage == BUILD_FINGER && checkup->shunt_ohms == 0;
    bool lacks_pulse = expects_pulse && isnan(analysis->vitals.pulse.heart_rate_bpm);
    for (size_t i = 0; i < analysis->warnings.count; i++) {
        sort_warning(checkup, &analysis->warnings.items[i], lacks_pulse);
    }
    if (build_stage_is_wired(checkup->stage)) {
        return;
    }
    if (warnings_have(&checkup->findings, WARNING_NO_PULSE) || checkup->stage == BUILD_DETECTOR) {
        explain_missing_pulse(checkup);
    } else if (expects_pulse && !(fabs(analysis->vitals.ratio_r - 1) > CROSSTALK_RATIO_REACH)) {
        explain_missing_ratio(checkup);
    }
    // An oscilloscope's few milliseconds are too short for the lock-in, but not for this.
    if (analysis->front.signal == SIGNAL_UNKNOWN && checkup->carriers.count > 0 &&
        !has_any_carrier(checkup) &&
        checkup->duration_s * checkup->carriers.hz[LED_RED] >= LEAST_CYCLES) {
        warnings_add(&checkup->findings, WARNING_NO_CARRIER,
                     "there is no carrier near %g Hz: check that the drive is playing, or name its "
                     "frequency with --carriers",
                     checkup->carriers.hz[LED_RED]);
    }
}

static void diagnose_light(Checkup *checkup, const Analysis *analysis) {
    diagnose_dark_lines(checkup);
    diagnose_collisions(checkup);
    diagnose_channels(checkup);
    if (is_mono(checkup, analysis)) {
        warn_of_mono_drive(&checkup->findings);
    }
    if (checkup->stage == BUILD_DETECTOR) {
        diagnose_headroom(checkup);
    }
}

void diagnose_bench(Checkup *checkup, const Analysis *analysis) {
    if (!build_stage_is_wired(checkup->stage) || checkup->signal != SIGNAL_MODULATED) {
        diagnose_light(checkup, analysis);
    } else {
        // An amplifier can be measured with any signal, so there the carriers need not fit.
        if (isnan(checkup->amplifier.gain)) {
            diagnose_collisions(checkup);
        }
        diagnose_circuit(checkup);
    }
    if (analysis != NULL) {
        adopt_analysis(checkup, analysis);
    }
    if (checkup->shunt_ohms > 0 && strcmp(checkup->info.channels[0].unit, "V") != 0) {
        warnings_add(&checkup->warnings, WARNING_AMBIGUOUS,
                     "the capture does not say that it is in volts, and the currents hold only if "
                     "it is: check its scale with 'pulselock info'");
    }
}
