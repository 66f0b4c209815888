#include "instrument/diagnosis/diagnosis.h"

#include "instrument/diagnosis/subjects.h"

#include <math.h>

static void diagnose_source(const Evidence *evidence, Warnings *warnings) {
    for (size_t i = 0; evidence->of_source != NULL && i < evidence->of_source->count; i++) {
        const Warning *warning = &evidence->of_source->items[i];
        // The vitals tell of gaps themselves, and only of those in the part that is read.
        if (warning->code != WARNING_GAP || evidence->vitals == NULL) {
            warnings_add(warnings, warning->code, "%s", warning->message);
        }
    }
}

static void diagnose_columns(const FrontEnd *front, Warnings *warnings) {
    const Observations *seen = &front->seen;
    const Channel *channels = front->info->channels;
    if (seen->lacks_carriers && (seen->beating_columns > 1 || seen->are_colours_guessed)) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "there are no carriers, so this was taken for a plain pulse wave, but room "
                     "light through a finger beats too: check that the drive is playing, or give "
                     "--signal baseband");
    }
    if (seen->beating_columns > 1) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "%zu columns beat, and '%s' was taken for the pulse: choose with --ppg, or "
                     "with --red and --ir",
                     seen->beating_columns, channels[front->lanes[0].channel].name);
    }
    if (seen->are_colours_guessed) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "no column is named red or IR, so '%s' was taken for red and '%s' for IR: "
                     "settle it with --red and --ir",
                     channels[front->lanes[LED_RED].channel].name,
                     channels[front->lanes[LED_IR].channel].name);
    }
}

// Only what is wrong now. Clipping, or a carrier that never came, explains a dark LED.
static void diagnose_live(const Evidence *evidence, Warnings *warnings) {
    const FrontEnd *front = evidence->front;
    const LiveFacts *live = evidence->live;
    if (spans_overlap(&front->clipped, recent_light_s(evidence), INFINITY)) {
        diagnose_clipping(front, warnings);
    } else if ((live->is_dark[LED_RED] || live->is_dark[LED_IR]) &&
               !warnings_have(warnings, WARNING_NO_CARRIER)) {
        warnings_add(warnings, WARNING_NO_CARRIER,
                     "the %s light has gone: check that the drive is not muted, and the "
                     "LEDs' leads and aim",
                     led_name(live->is_dark[LED_RED] ? LED_RED : LED_IR));
    }
    if (live->gap.end_s > live->recent_s) {
        warnings_add(
            warnings, WARNING_GAP,
            "samples were lost at %.1f s: check the cable, close other programs or lower --rate",
            live->gap.start_s);
    }
}

Spoilt judge_spoilt(const Evidence *evidence) {
    if (evidence->front->seen.rate_factor > 0 || is_rate_of_hum(evidence)) {
        return SPOILT_ALL;
    }
    return judge_mixing(evidence) == MIXING_BY_MONO_DRIVE ? SPOILT_RATIO
                                                          : spoilt_by_lines(evidence->front);
}

// In a live run the state tells of the pulse.
static void diagnose_vitals(const Evidence *evidence, Warnings *warnings) {
    const Vitals *whole = evidence->vitals->whole;
    Spoilt spoilt = judge_spoilt(evidence);
    if (spoilt == SPOILT_ALL) {
        diagnose_hum(evidence, warnings);
        return;
    }
    diagnose_filter(evidence->front, whole, warnings);
    if (whole != NULL) {
        diagnose_pulse(evidence->front, &whole->pulse, warnings);
        diagnose_rhythm(&whole->pulse, warnings);
    }
    VitalsFacts facts = *evidence->vitals;
    // A spoilt trend has steps and dips of its own.
    if (spoilt >= SPOILT_TREND) {
        facts.oxygen.step_count = 0;
        facts.oxygen.swap = facts.oxygen.swap == SWAP_SEEN ? SWAP_NONE : facts.oxygen.swap;
    }
    diagnose_oxygen(&facts, warnings);
    diagnose_wavelengths(evidence->front->info, &facts, warnings);
    if (whole != NULL) {
        diagnose_breathing(whole, warnings);
    }
    diagnose_mixing(evidence, warnings);
}

void diagnose(const Evidence *evidence, Warnings *warnings) {
    const FrontEnd *front = evidence->front;
    diagnose_source(evidence, warnings);
    diagnose_columns(front, warnings);
    diagnose_drive(front, warnings);
    diagnose_lines(evidence, warnings);
    diagnose_breaks(evidence, warnings);
    if (evidence->live != NULL) {
        diagnose_live(evidence, warnings);
    } else {
        diagnose_clipping(front, warnings);
    }
    if (evidence->of_markers != NULL) {
        warnings_add(warnings, WARNING_DROPPED, "%s", evidence->of_markers->message);
    }
    if (evidence->vitals != NULL) {
        diagnose_vitals(evidence, warnings);
    }
    if (evidence->of_reference != NULL) {
        warnings_merge(warnings, evidence->of_reference);
    }
    if (front->seen.stray_hz > 0) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "the tone at %.0f Hz carries no pulse, so this was taken for a plain pulse "
                     "wave: settle it with --signal",
                     front->seen.stray_hz);
    }
}
