// Clipping at a sound card's 48000 Hz, seen after resampling and a change of volume.
#include "support/unit.h"

#include "dsp/resampler.h"
#include "frontend/clipping.h"
#include "support/signals.h"

#include <stdlib.h>

enum { CARD_HZ = 48000, SECONDS = 3, CELLS_A_SECOND = 10 };

// An LED's light, from 0 to 1, for a drive from -1 to 1.
typedef double LedLaw(double drive);

static double plain_led(double drive) {
    return fmax(drive + 0.25, 0) / 1.25;
}

static double biased_led(double drive) {
    return (drive + 1) / 2;
}

// Its driver limits the current, so the light has flat tops of its own.
static double limited_led(double drive) {
    return fmin(plain_led(drive) / 0.7, 1);
}

typedef struct {
    LedLaw *led;
    double peak; // before the card clips at 1; negative through an inverting amplifier
    double rate_hz, volume;
} Capture;

// Both LEDs through a finger, AC-coupled.
static void light_the_card(Capture capture, float *samples, size_t count) {
    double mean = 0;
    for (size_t i = 0; i < count; i++) {
        double time_s = (double)i / CARD_HZ;
        samples[i] = (capture.led(tone(500, time_s)) + 0.15 * capture.led(tone(327, time_s))) *
                     (1 + 0.007 * tone(1.2, time_s));
        mean += samples[i] / count;
    }
    srand48(1);
    for (size_t i = 0; i < count; i++) {
        double sample =
            (samples[i] - mean) / (1.15 - mean) * capture.peak + (drand48() - 0.5) / 1000;
        samples[i] = fmin(fmax(sample, -1), 1) * capture.volume;
    }
}

// The share of the last second's cells that are called clipped.
static double clipped_share(Capture capture) {
    static float samples[SECONDS * CARD_HZ];
    light_the_card(capture, samples, COUNT_OF(samples));
    ResamplerDesign design = {CARD_HZ, capture.rate_hz,  0.4 * capture.rate_hz, capture.rate_hz / 2,
                              80,      .signal_count = 1};
    Resampler *resampler = resampler_create(&design);
    FloatArray heard = {0};
    assert_true(
        resampler_process(resampler, (const float *[]){samples}, COUNT_OF(samples), &heard));
    resampler_destroy(resampler);

    Channel channel = {.rail_low = -1, .rail_high = 1};
    ClipWatch watch = {0};
    size_t length = capture.rate_hz / CELLS_A_SECOND;
    size_t cell_count = heard.count / length;
    int clipped = 0;
    for (size_t cell = 0; cell < cell_count; cell++) {
        const float *first = heard.items + cell * length;
        Extremes extremes;
        frames_extremes(first, 1, length, &extremes);
        bool is_clipped = clip_watch_cell(&watch, &channel, extremes, first, 1, length, true);
        clipped += is_clipped && cell + CELLS_A_SECOND >= cell_count;
    }
    free(heard.items);
    return (double)clipped / CELLS_A_SECOND;
}

TEST(resampled_clipping_is_found_at_any_volume_and_on_either_side) {
    static const Capture CAPTURES[] = {
        {plain_led, 1.1, 22050, 1},    {plain_led, 1.3, 22050, 1},    {plain_led, 1.3, 22050, 0.5},
        {plain_led, -1.3, 44100, 0.5}, {plain_led, 2, 16000, 0.8},    {biased_led, 1.3, 22050, 0.5},
        {biased_led, 3, 44100, 0.1},   {limited_led, 1.2, 22050, 0.5}};
    for (size_t i = 0; i < COUNT_OF(CAPTURES); i++) {
        assert_between(clipped_share(CAPTURES[i]), 0.8, 1);
    }
}

TEST(round_tops_darkness_and_an_leds_own_flat_tops_are_no_clipping) {
    LedLaw *const leds[] = {plain_led, biased_led, limited_led};
    for (size_t i = 0; i < COUNT_OF(leds); i++) {
        assert_near(clipped_share((Capture){leds[i], 0.95, 22050, 1}), 0, 0);
        assert_near(clipped_share((Capture){leds[i], -0.95, 44100, 0.5}), 0, 0);
        assert_near(clipped_share((Capture){leds[i], 0.2, 8000, 1}), 0, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(resampled_clipping_is_found_at_any_volume_and_on_either_side),
        cmocka_unit_test(round_tops_darkness_and_an_leds_own_flat_tops_are_no_clipping),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
