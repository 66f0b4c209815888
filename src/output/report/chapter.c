#include "output/report/chapter.h"

#include "instrument/breath_hold.h"

enum { RANK_HOLD = BUILD_STAGE_COUNT, RANK_COUNT };

static const struct {
    const char *key, *title, *introduction;
} CHAPTERS[RANK_COUNT] = {
    [BUILD_DRIVE] = {"drive", "The drive", "The inputs were on the sound card's two tones."},
    [BUILD_AMPLIFIER] = {"amplifier", "The amplifier",
                         "The inputs were on the amplifier that lifts a tone for its LED."},
    [BUILD_LED] = {"led", "The LEDs", "The inputs were across the LEDs' resistors."},
    [BUILD_DETECTOR] = {"detector", "The detector",
                        "The photodiodes saw the LEDs and the room, with no pulse in the light."},
    [BUILD_FINGER] = {"pulse", "The pulse", ""},
    [RANK_HOLD] = {"hold", "The breath-hold", ""},
};

BuildStage chapter_stage(const Report *report) {
    return report->checkup != NULL ? report->checkup->stage : BUILD_FINGER;
}

size_t chapter_rank(const Report *report) {
    const Vitals *vitals = &report->analysis->vitals;
    bool is_hold = isfinite(breath_hold_longest(&report->analysis->markers, vitals).span.start_s) ||
                   vitals->dips.count > 0;
    return is_hold && report->checkup == NULL ? RANK_HOLD : (size_t)chapter_stage(report);
}

const char *chapter_key(const Report *report) {
    return CHAPTERS[chapter_rank(report)].key;
}

const char *chapter_title(const Report *report) {
    return CHAPTERS[chapter_rank(report)].title;
}

const char *chapter_introduction(const Report *report) {
    return CHAPTERS[chapter_rank(report)].introduction;
}
