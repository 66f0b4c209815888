// Mends breaks in the carriers between the mixer and the decimation filter, which would spread each
// over most of a second. Lost time is put back, phases run on, short holes are bridged and long
// ones become gaps. A sound signal passes unchanged, a tenth of a second later.
#pragma once

#include "dsp/light.h"
#include "dsp/mixer.h"

// What was found so far. Times count the time that was put back.
typedef struct {
    SpanList silences; // of the tones; one at the very start is known too late to be made a gap
    SpanList spoilt;   // splices that were made gaps, being too long or of unknown length
    size_t splice_count, unmeasured_count;
    double first_splice_s, last_splice_s;
    double restored_s;
} Breaks;

typedef struct {
    const Mixer *mixers[LED_COUNT]; // whose references the mender follows
    size_t led_count;
    size_t path_count;
    const Led *leds; // of each path; copied
    double start_s;  // the time of the first frame
} MenderDesign;

typedef struct Mender Mender;

// NULL when memory runs out.
Mender *mender_create(const MenderDesign *design);

// Takes the mixers' latest `*count` outputs, X and Y of each path, and replaces `signals` and
// `*count` by what is ready, which lasts until the next call. `guides` are the paths to watch.
// False when memory runs out.
bool mender_process(Mender *mender, const size_t guides[LED_COUNT], const float **signals,
                    size_t *count, bool is_last);

const Breaks *mender_breaks(const Mender *mender);

// By how much an LED's reference turned more than a steady one, in radians for each value of the
// light. The caller takes away what it has used.
FloatArray *mender_steering(Mender *mender, Led led);

// Accepts NULL.
void mender_destroy(Mender *mender);
