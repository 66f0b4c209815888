// Breaks in the carriers: tones that were silent, and samples that were lost.
#include "instrument/diagnosis/subjects.h"

#include "base/text.h"

#include <math.h>

// Tones that are started together with the capture take this long to come.
static const double USUAL_DELAY_S = 0.5;

// Those that are news: in a live run the recent ones, and never the wait for the first tones.
static SpanList news_of_silence(const Evidence *evidence) {
    SpanList spans = evidence->front->seen.breaks.silences;
    while (spans.count > 0 &&
           (evidence->live != NULL
                ? spans.items[0].start_s == 0 || spans.items[0].end_s < recent_light_s(evidence)
                : spans.items[0].end_s < USUAL_DELAY_S)) {
        spans.items++;
        spans.count--;
    }
    return spans;
}

static void diagnose_silences(const Evidence *evidence, Warnings *warnings) {
    SpanList spans = news_of_silence(evidence);
    if (spans.count > 0) {
        char times[WARNING_MESSAGE_SIZE / 2];
        spans_describe(&spans, times, sizeof times);
        warnings_add(warnings, WARNING_DRIVE_OFF,
                     "the tones are silent %s: start them before the capture, play them without a "
                     "join, as 'pulselock tone' does, and close other programs",
                     times);
    }
}

static void diagnose_splices(const Evidence *evidence, Warnings *warnings) {
    const Breaks *breaks = &evidence->front->seen.breaks;
    if (breaks->splice_count == 0 || breaks->last_splice_s < recent_light_s(evidence)) {
        return;
    }
    char text[WARNING_MESSAGE_SIZE] = "";
    if (breaks->splice_count == 1) {
        text_append(text, sizeof text, "at %.1f s", breaks->first_splice_s);
    } else {
        text_append(text, sizeof text, "%zu times from %.1f to %.1f s", breaks->splice_count,
                    breaks->first_splice_s, breaks->last_splice_s);
    }
    if (breaks->unmeasured_count < breaks->splice_count) {
        text_append(text, sizeof text, "; %.3f s was put back", breaks->restored_s);
    }
    if (breaks->unmeasured_count > 0) {
        text_append(
            text, sizeof text, "; the light around %zu of unknown length is left out%s",
            breaks->unmeasured_count,
            isnan(evidence->front->carriers_hz[LED_RED] + evidence->front->carriers_hz[LED_IR])
                ? ", as it takes two carriers to measure a loss"
                : "");
    }
    warnings_add(warnings, WARNING_LOST_SAMPLES,
                 "the carriers' phase shows that samples were lost %s: capture in one continuous "
                 "read, not block by block, and close other programs",
                 text);
}

void diagnose_breaks(const Evidence *evidence, Warnings *warnings) {
    diagnose_silences(evidence, warnings);
    diagnose_splices(evidence, warnings);
}
