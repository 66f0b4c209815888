#include "instrument/diagnosis/circuit_faults.h"

#include "base/text.h"
#include "instrument/diagnosis/subjects.h"

#include <string.h>

// A sound card distorts by under 0.1 %, and a tenth cut off each peak makes 4 %.
static const double MOST_DISTORTION_PCT = 3;
// The amplifier is designed for the first. Under the second, the LED would barely flicker.
static const double DESIGN_DRIVE_V = 1.5, LEAST_DRIVE_V = 0.3;
// A cable gives 80 dB or more, so a tone under this has only leaked in.
static const double LEAST_DRIVE_SNR_DB = 40;
// The two sides of a sound card match within a few percent.
static const double MOST_IMBALANCE = 1.25;
// A red LED conducts from the first. Common LEDs stand 5 V in reverse, but the design has none.
static const double FORWARD_V = 2, LOWEST_OUTPUT_V = -0.5;
// A DAQ that reads its channels in turn makes 4 degrees at the usual rate.
static const double NOTABLE_LAG_DEG = 15;
// Under the first the pulse drowns in noise; common LEDs are rated for the second.
static const double LEAST_CURRENT_MA = 5, MOST_CURRENT_MA = 30;

static const char *side_of(Led led) {
    return led == LED_RED ? "left" : "right";
}

static bool is_in_volts(const Channel *input) {
    return strcmp(input->unit, "V") == 0;
}

static const ChannelCheck *channel_of(const Checkup *checkup, Led led) {
    return &checkup->channels[checkup_strongest_channel(checkup, led)];
}

static bool has_tone(const Checkup *checkup, Led led) {
    return checkup_shows_tone(checkup, checkup_strongest_channel(checkup, led), led);
}

static bool diagnose_silence(Checkup *checkup, const char *remedy) {
    if (has_tone(checkup, LED_RED) || has_tone(checkup, LED_IR)) {
        return false;
    }
    char other[32] = "";
    if (checkup->carriers.count > 1) {
        text_append(other, sizeof other, " or %g", checkup->carriers.hz[LED_IR]);
    }
    warnings_add(&checkup->findings, WARNING_NO_CARRIER,
                 "there is no tone near %g%s Hz: %s; name another frequency with --carriers",
                 checkup->carriers.hz[LED_RED], other, remedy);
    return true;
}

static bool diagnose_mono(Checkup *checkup) {
    for (size_t i = 0; i < checkup->info.channel_count; i++) {
        if (checkup_shows_tone(checkup, i, LED_RED) && checkup_shows_tone(checkup, i, LED_IR)) {
            warnings_add(
                &checkup->findings, WARNING_MONO_DRIVE,
                "channel '%s' carries both tones: switch off 'mono audio' in the sound "
                "settings, and check that each plug is a stereo one and is pushed right in",
                checkup->info.channels[i].name);
            return true;
        }
    }
    return false;
}

static void diagnose_rail(Checkup *checkup, size_t index) {
    if (checkup->channels[index].clipped.count > 0) {
        warnings_add(&checkup->findings, WARNING_CLIPPED,
                     "channel '%s' is cut off at the end of its range: lower the volume or "
                     "--level, or give the input a wider --range",
                     checkup->info.channels[index].name);
    }
}

// Where there is no fit to judge it by, a flattened sine shows by its harmonics.
static void diagnose_sine(Checkup *checkup, size_t index) {
    const ChannelCheck *channel = &checkup->channels[index];
    diagnose_rail(checkup, index);
    for (Led led = 0; channel->clipped.count == 0 && led < LED_COUNT; led++) {
        if (checkup_shows_tone(checkup, index, led) &&
            channel->carriers[led].distortion_pct > MOST_DISTORTION_PCT) {
            warnings_add(&checkup->findings, WARNING_CLIPPED,
                         "the tone in channel '%s' is no clean sine (%.0f %% distortion): lower "
                         "the volume or --level, and switch off any sound effects",
                         checkup->info.channels[index].name, channel->carriers[led].distortion_pct);
        }
    }
}

static void diagnose_tone(Checkup *checkup, Led led) {
    size_t index = checkup_strongest_channel(checkup, led);
    const CarrierCheck *tone = &checkup->channels[index].carriers[led];
    if (!has_tone(checkup, led)) {
        // One input can only be on one side of the cable.
        warnings_add(checkup->info.channel_count > 1 ? &checkup->findings : &checkup->warnings,
                     WARNING_NO_CARRIER,
                     "the %s LED's tone of %g Hz is missing: check that the %s side of the cable "
                     "reaches an input, and the sound card's balance",
                     led_name(led), checkup->carriers.hz[led], side_of(led));
        return;
    }
    diagnose_sine(checkup, index);
    if (is_in_volts(&checkup->info.channels[index]) && tone->amplitude < LEAST_DRIVE_V) {
        warnings_add(&checkup->findings, WARNING_WEAK_CARRIER,
                     "the %s LED's tone peaks at only %.2g V, and the amplifier is designed for "
                     "%g V: turn the volume up",
                     led_name(led), tone->amplitude, DESIGN_DRIVE_V);
    } else if (tone->snr_db < LEAST_DRIVE_SNR_DB) {
        warnings_add(&checkup->findings, WARNING_WEAK_CARRIER,
                     "the %s LED's tone is only %.0f dB above the noise: turn the volume up, and "
                     "check the cable and its ground",
                     led_name(led), tone->snr_db);
    }
}

static void diagnose_cable(Checkup *checkup) {
    if (diagnose_silence(checkup, "unmute the output, choose the card with --drive-device, and "
                                  "check the cable") ||
        diagnose_mono(checkup)) {
        return;
    }
    for (Led led = 0; led < checkup->carriers.count; led++) {
        diagnose_tone(checkup, led);
    }
    if (!has_tone(checkup, LED_RED) || !has_tone(checkup, LED_IR)) {
        return;
    }
    if (channel_of(checkup, LED_RED) > channel_of(checkup, LED_IR)) {
        warnings_add(&checkup->findings, WARNING_SWAPPED,
                     "the IR LED's tone is on the first channel and the red LED's on the second: "
                     "exchange the two wires, since the left side (the plug's tip) is for red");
    }
    double balance = channel_of(checkup, LED_RED)->carriers[LED_RED].amplitude /
                     channel_of(checkup, LED_IR)->carriers[LED_IR].amplitude;
    if (fmax(balance, 1 / balance) > MOST_IMBALANCE) {
        warnings_add(&checkup->warnings, WARNING_WEAK_CARRIER,
                     "the %s side is only %.0f %% as loud as the other: centre the sound card's "
                     "balance",
                     side_of(balance > 1 ? LED_IR : LED_RED), 100 * fmin(balance, 1 / balance));
    }
}

static void diagnose_swing(Checkup *checkup, size_t index) {
    const ChannelCheck *output = &checkup->channels[index];
    if (is_in_volts(&checkup->info.channels[index]) &&
        (output->high < FORWARD_V || output->low < LOWEST_OUTPUT_V)) {
        warnings_add(&checkup->findings, WARNING_OUT_OF_RANGE,
                     "channel '%s' swings from %.2f to %.2f V, and an LED needs 0 to 5 V: check "
                     "the divider that sets the amplifier's offset, and its gain",
                     checkup->info.channels[index].name, output->low, output->high);
    }
}

static bool is_live(const Checkup *checkup, size_t index) {
    return checkup_shows_tone(checkup, index, LED_RED) ||
           checkup_shows_tone(checkup, index, LED_IR);
}

static void diagnose_no_fit(Checkup *checkup) {
    size_t count = size_min(checkup->info.channel_count, 2);
    if (diagnose_silence(checkup, "unmute the output, and check the wire from the sound card")) {
        return;
    }
    // One output, or those of both amplifiers, can still be judged as waves.
    if (count == 1 || (is_live(checkup, 0) && is_live(checkup, 1) &&
                       !channel_is_centred(&checkup->channels[0]))) {
        for (size_t i = 0; i < count; i++) {
            diagnose_sine(checkup, i);
            diagnose_swing(checkup, i);
        }
        warnings_add(&checkup->warnings, WARNING_AMBIGUOUS,
                     "outputs alone give no gain or offset: capture an amplifier's input on "
                     "channel 1 and its output on channel 2");
        return;
    }
    warnings_add(&checkup->findings, WARNING_DEAD_CHANNEL, "%s",
                 !is_live(checkup, 0) ? "channel 1 has no tone: connect it to the amplifier's input"
                 : !is_live(checkup, 1)
                     ? "channel 2 has no tone: connect it to the amplifier's output, and check "
                       "the op-amp's supplies and its feedback resistor"
                     : "channel 2 does not follow channel 1: connect them to the input and the "
                       "output of the same amplifier");
}

static void diagnose_flats(Checkup *checkup) {
    const char *unit = checkup->info.channels[1].unit;
    const double flats[] = {checkup->amplifier.flat_low, checkup->amplifier.flat_high};
    for (size_t is_top = 0; is_top < 2; is_top++) {
        if (isfinite(flats[is_top])) {
            warnings_add(&checkup->findings, WARNING_CLIPPED,
                         "the output's %s are flat at %.2f%s%s: lower the volume, --level or the "
                         "gain, or give the op-amp a supply that reaches 2 V beyond its output",
                         is_top ? "tops" : "bottoms", flats[is_top], unit[0] != '\0' ? " " : "",
                         unit);
        }
    }
}

static void diagnose_amplifier(Checkup *checkup) {
    const Transfer *fit = &checkup->amplifier;
    const ChannelCheck *input = &checkup->channels[0];
    const ChannelCheck *output = &checkup->channels[1];
    if (isnan(fit->gain)) {
        diagnose_no_fit(checkup);
        return;
    }
    // A sound card's tone swings about zero, and the amplifier's output does not.
    if (!channel_is_centred(input) && channel_is_centred(output)) {
        warnings_add(&checkup->findings, WARNING_SWAPPED,
                     "channel 1 has the offset and channel 2 has none: exchange them, so that "
                     "channel 1 is on the amplifier's input");
        return;
    }
    diagnose_mono(checkup);
    diagnose_rail(checkup, 0);
    diagnose_flats(checkup);
    diagnose_swing(checkup, 1);
    if (fabs(fit->lag_deg) > NOTABLE_LAG_DEG) {
        warnings_add(&checkup->warnings, WARNING_AMBIGUOUS,
                     "the output is %.0f degrees out of step, so the plot is a loop and the gain "
                     "is the ratio of the amplitudes: check any capacitor, or sample faster",
                     fabs(fit->lag_deg));
    }
}

static void diagnose_current(Checkup *checkup, Led led) {
    size_t index = checkup_strongest_channel(checkup, led);
    const Channel *input = &checkup->info.channels[index];
    double mean_ma = checkup->channels[index].mean_current_ma;
    diagnose_rail(checkup, index);
    // A sound card's input has no scale in volts, and blocks the mean.
    if ((!is_in_volts(input) && isfinite(input->rail_high)) ||
        (mean_ma >= LEAST_CURRENT_MA && mean_ma <= MOST_CURRENT_MA)) {
        return;
    }
    warnings_add(&checkup->findings, WARNING_LED_CURRENT,
                 "the %s LED takes %.2g mA on average, where about %g mA is expected: %s",
                 led_name(led), mean_ma, EXPECTED_CURRENT_MA,
                 mean_ma > MOST_CURRENT_MA
                     ? "measure across the resistor alone, with differential inputs (--reference "
                       "differential), since an input against ground adds the LED's own voltage; "
                       "if it stays so high, switch off and check the resistor"
                     : "check the resistor and --shunt, the LED's polarity, and that the "
                       "amplifier's output reaches 5 V");
}

// One LED is enough, since they are wired one after the other.
static void diagnose_leds(Checkup *checkup) {
    if (diagnose_silence(checkup, "turn the LED round, and check that the drive is playing and "
                                  "that the input is across the resistor") ||
        diagnose_mono(checkup)) {
        return;
    }
    for (Led led = 0; led < checkup->carriers.count; led++) {
        if (checkup_drives_led(checkup, led)) {
            diagnose_current(checkup, led);
        }
    }
}

void diagnose_circuit(Checkup *checkup) {
    if (checkup->stage == BUILD_DRIVE) {
        diagnose_cable(checkup);
    } else if (checkup->stage == BUILD_AMPLIFIER) {
        diagnose_amplifier(checkup);
    } else {
        diagnose_leds(checkup);
    }
}
