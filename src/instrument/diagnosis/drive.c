// Faults of the drive: missing carriers or time slots, a wrong clock or sample rate.
#include "instrument/diagnosis/subjects.h"

#include "base/text.h"
#include "dsp/slot_search.h"

#include <math.h>
#include <stdio.h>

// Crystals are within 0.02 %. Beyond this the stated rate is wrong, and so is every time.
static const double NOTABLE_OFFSET = 0.003;

// Crystals differ by less than this, so a rate this near to a usual one is that one.
static const double SAME_RATE_SHARE = 5e-4;
static const double USUAL_RATES_HZ[] = {2000,  4000,  5000,  8000,   10000, 11025, 16000,
                                        20000, 22050, 24000, 25000,  32000, 44100, 48000,
                                        50000, 88200, 96000, 100000, 192000};

// 0 if the rate is near none of them.
static double usual_rate_hz(double rate_hz) {
    for (size_t i = 0; i < COUNT_OF(USUAL_RATES_HZ); i++) {
        if (fabs(rate_hz / USUAL_RATES_HZ[i] - 1) < SAME_RATE_SHARE) {
            return USUAL_RATES_HZ[i];
        }
    }
    return 0;
}

static void diagnose_rate(const FrontEnd *front, Warnings *warnings) {
    const double *found_hz = front->nominal_hz;
    double factor = front->seen.rate_factor;
    double rate_hz = front->info->rate_hz / factor;
    warnings_add(
        warnings, WARNING_WRONG_RATE,
        "the carriers stand at %.1f and %.1f Hz, both %.4g times where they should, so the "
        "sample rate is not %g Hz and every time would be wrong: give --rate %.0f; only if "
        "the drive really plays those tones, name them with --carriers",
        found_hz[LED_RED], found_hz[LED_IR], factor, front->info->rate_hz,
        usual_rate_hz(rate_hz) > 0 ? usual_rate_hz(rate_hz) : rate_hz);
}

// One tone cannot show a wrong rate, but it can hint at one.
static void advise_other_tones(const FrontEnd *front, char *remedy, size_t size) {
    const Carriers *elsewhere = &front->seen.elsewhere;
    remedy[0] = '\0';
    text_append(remedy, size, "the signal holds other tones, so try --carriers %.0f",
                elsewhere->hz[LED_RED]);
    if (elsewhere->count > 1) {
        text_append(remedy, size, ",%.0f", elsewhere->hz[LED_IR]);
    }
    for (size_t i = 0; i < elsewhere->count && (front->led_count == 1 || elsewhere->count == 1);
         i++) {
        double nominal_hz = front->nominal_hz[LED_RED];
        double rate_hz = usual_rate_hz(front->info->rate_hz * nominal_hz / elsewhere->hz[i]);
        if (rate_hz > 0) {
            text_append(remedy, size, ", or --rate %.0f if the drive does play %g Hz", rate_hz,
                        nominal_hz);
            break;
        }
    }
    text_append(remedy, size, ", or --signal baseband for a plain pulse wave");
}

static void diagnose_missing(const FrontEnd *front, Warnings *warnings) {
    bool is_missing[LED_COUNT] = {isnan(front->carriers_hz[LED_RED]),
                                  front->led_count > 1 && isnan(front->carriers_hz[LED_IR])};
    const Carriers *elsewhere = &front->seen.elsewhere;
    char remedy[240] = "check that the drive is playing, on the right sound card and not muted, "
                       "that the LEDs light, and that the amplifier is not saturated";
    if (elsewhere->count >
        (size_t)(!is_missing[LED_RED] || (front->led_count > 1 && !is_missing[LED_IR]))) {
        advise_other_tones(front, remedy, sizeof remedy);
    } else if (is_missing[LED_RED] != is_missing[LED_IR] && front->led_count > 1) {
        text_copy(remedy, sizeof remedy,
                  "check that LED's wiring and polarity, the sound card's balance, and that the "
                  "drive does not play the same tone on both sides");
    }
    if (is_missing[LED_RED] && is_missing[LED_IR]) {
        warnings_add(warnings, WARNING_NO_CARRIER, "there is no carrier near %g or %g Hz: %s",
                     front->nominal_hz[LED_RED], front->nominal_hz[LED_IR], remedy);
    } else if (is_missing[LED_RED] || is_missing[LED_IR]) {
        Led led = is_missing[LED_RED] ? LED_RED : LED_IR;
        warnings_add(warnings, WARNING_NO_CARRIER, "there is no %s carrier near %g Hz: %s",
                     led_name(led), front->nominal_hz[led], remedy);
    }
}

static void diagnose_offset(const FrontEnd *front, Warnings *warnings) {
    Led led = isnan(front->carriers_hz[LED_RED]) ? LED_IR : LED_RED;
    double factor = front->carriers_hz[led] / front->nominal_hz[led];
    if (fabs(front->carriers_hz[LED_IR] / front->nominal_hz[LED_IR] - factor) > NOTABLE_OFFSET) {
        warnings_add(warnings, WARNING_CARRIER_OFFSET,
                     "the lines at %.2f and %.2f Hz are off %g and %g Hz by different shares, so "
                     "one may be no LED's: name the drive with --carriers, or the kind of signal "
                     "with --signal",
                     front->carriers_hz[LED_RED], front->carriers_hz[LED_IR],
                     front->nominal_hz[LED_RED], front->nominal_hz[LED_IR]);
    } else if (fabs(factor - 1) > NOTABLE_OFFSET) {
        warnings_add(warnings, WARNING_CARRIER_OFFSET,
                     "the %s carrier is at %.2f Hz, %.1f %% off %g Hz: if the drive is true, the "
                     "sample rate is not, and times and rates are off by as much; give --rate %.0f",
                     led_name(led), front->carriers_hz[led], 100 * fabs(factor - 1),
                     front->nominal_hz[led], front->info->rate_hz / factor);
    }
}

void advise_carriers(const double clear_hz[LED_COUNT], char remedy[CARRIER_REMEDY_SIZE]) {
    if (clear_hz[LED_RED] > 0) {
        snprintf(remedy, CARRIER_REMEDY_SIZE, "drive the LEDs with --carriers %.0f,%.0f",
                 clear_hz[LED_RED], clear_hz[LED_IR]);
    } else {
        snprintf(remedy, CARRIER_REMEDY_SIZE, "drive the LEDs with other --carriers");
    }
}

static void diagnose_slots(const FrontEnd *front, Warnings *warnings) {
    if (isnan(front->slot_clock_hz)) {
        warnings_add(warnings, WARNING_NO_CARRIER,
                     "there are no time slots near %g Hz: check that both LEDs light, or describe "
                     "their pattern with --slots",
                     front->seen.nominal_clock_hz);
    }
    if (front->seen.blind_mains_hz > 0) {
        warnings_add(
            warnings, WARNING_MAINS_ON_CARRIER,
            "the slots repeat at %.1f Hz, in step with lamps on %g Hz mains, whose flicker "
            "can then pass for a pulse: shade the photodiode, or move the clock by 5 %%",
            front->slot_clock_hz / (double)front->slot_count, front->seen.blind_mains_hz);
    }
}

void diagnose_drive(const FrontEnd *front, Warnings *warnings) {
    if (front->signal == SIGNAL_MULTIPLEXED) {
        diagnose_slots(front, warnings);
    }
    if (front->signal != SIGNAL_MODULATED) {
        return;
    }
    if (front->seen.comb_hz > 0) {
        warnings_add(
            warnings, WARNING_NO_CARRIER,
            "the light repeats at %.1f Hz, as time slots do, but shows neither carriers nor "
            "the pattern: check that both LEDs light, take %d samples a slot or more, and "
            "describe the pattern with --slots",
            front->seen.comb_hz, (int)LEAST_SAMPLES_PER_SLOT);
        return;
    }
    if (front->seen.rate_factor > 0) {
        diagnose_rate(front, warnings);
        return;
    }
    diagnose_missing(front, warnings);
    diagnose_offset(front, warnings);
    if (front->seen.still_channel > 0) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "channel '%s' has the strongest tones but no pulse, as if it were wired to "
                     "the sound card, so another was read: check its wire, or choose with --ppg",
                     front->info->channels[front->seen.still_channel - 1].name);
    }
}
