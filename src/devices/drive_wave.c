#include "devices/drive_wave.h"

#include "base/constants.h"
#include "dsp/stats.h"

#include <math.h>

// Long enough not to click in headphones left plugged in.
static const double FADE_S = 0.05;

// A slot of fewer samples has no flat top.
static const double LEAST_SAMPLES_PER_SLOT = 4;

DriveWave drive_wave_plan(const DriveOptions *options) {
    DriveWave wave = {.knobs = options->knobs, .slots = options->slots};
    for (size_t led = 0; led < LED_COUNT; led++) {
        wave.level[led] = options->level > 0 ? options->level : DRIVE_USUAL_LEVEL;
        wave.step[led] = wave.slots.slot_count > 0
                             ? wave.slots.clock_hz / (double)wave.slots.slot_count
                             : options->carriers_hz[led];
    }
    return wave;
}

bool drive_wave_set_rate(DriveWave *wave, double rate_hz, Error *error) {
    if (wave->slots.slot_count > 0 && wave->slots.clock_hz > rate_hz / LEAST_SAMPLES_PER_SLOT) {
        return fail_usage(error,
                          "sound at %g Hz cannot carry %g slots a second: give --slots a clock "
                          "of up to %g Hz",
                          rate_hz, wave->slots.clock_hz, rate_hz / LEAST_SAMPLES_PER_SLOT);
    }
    for (size_t led = 0; led < LED_COUNT; led++) {
        if (wave->step[led] >= rate_hz / 2) {
            return fail_usage(error,
                              "sound at %g Hz cannot carry a tone of %g Hz: give --carriers "
                              "below %g Hz",
                              rate_hz, wave->step[led], rate_hz / 2);
        }
        wave->step[led] /= rate_hz;
    }
    wave->fade_frames = (size_t)ceil(FADE_S * rate_hz);
    return true;
}

// 1 in the LED's slot and -1 outside it. A sample that an edge cuts gets its share of each, so that
// every pulse has the same area although a slot is no whole number of samples.
static double slot_sample(const DriveWave *wave, size_t led) {
    double slot_count = (double)wave->slots.slot_count;
    double width = wave->step[led] * slot_count;
    double start =
        remainder(wave->phase[led] * slot_count - (double)wave->slots.lit[led] - 0.5, slot_count);
    double lit = fmin(start + width, 0.5) - fmax(start, -0.5);
    return 2 * fmax(lit, 0) / width - 1;
}

static double follow_knob(DriveWave *wave, size_t led) {
    if (wave->knobs != NULL) {
        double most = 1 / (double)wave->fade_frames;
        wave->level[led] += clamp(wave->knobs->level[led] - wave->level[led], -most, most);
    }
    return wave->level[led];
}

bool drive_wave_fill(DriveWave *wave, float *frames, size_t count, size_t channel_count,
                     bool is_ending) {
    for (size_t frame = 0; frame < count; frame++) {
        if (is_ending && wave->faded_in > 0) {
            wave->faded_in--;
        }
        double gain = 1;
        if (wave->faded_in < wave->fade_frames) {
            gain = 0.5 - 0.5 * cos(PI * (double)wave->faded_in / (double)wave->fade_frames);
            wave->faded_in += is_ending ? 0 : 1;
        }
        for (size_t led = 0; led < channel_count; led++) {
            double sample = wave->slots.slot_count > 0 ? slot_sample(wave, led)
                                                       : sin(2 * PI * wave->phase[led]);
            *frames++ = (float)(gain * follow_knob(wave, led) * sample);
            wave->phase[led] += wave->step[led];
            wave->phase[led] -= wave->phase[led] >= 1 ? 1 : 0;
        }
    }
    return !is_ending || wave->faded_in > 0;
}
