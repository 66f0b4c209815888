#include "vitals/pulse.h"

#include "dsp/biquad.h"
#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool find_beats(const Light *light, const float *wave, size_t count, Pulse *pulse) {
    size_t last = 0;
    for (size_t i = 2; i + 2 < count; i++) {
        float slope = wave[i + 1] - wave[i - 1];
        if (!(slope > 0 && slope > wave[i] - wave[i - 2] && slope >= wave[i + 2] - wave[i])) {
            continue;
        }
        float most = 0;
        for (size_t j = i > 120 ? i - 120 : 1; j < i + 120 && j + 1 < count; j++) {
            most = fmaxf(most, wave[j + 1] - wave[j - 1]);
        }
        if (slope < 0.6 * most || (last > 0 && i < last + 25)) {
            continue;
        }
        size_t foot = i;
        size_t peak = i;
        while (foot > 0 && wave[foot - 1] < wave[foot]) {
            foot--;
        }
        while (peak + 1 < count && wave[peak + 1] > wave[peak]) {
            peak++;
        }
        double offset = stats_peak_offset(wave[i] - wave[i - 2], slope, wave[i + 2] - wave[i]);
        Beat beat = {light_time_s(light, (double)i + offset),
                     light_time_s(light, (double)foot),
                     light_time_s(light, (double)peak),
                     NAN,
                     NAN,
                     false};
        if (last > 0 && pulse_quality(pulse, light_time_s(light, (double)last), beat.time_s) == 0) {
            beat.ibi_ms = 1000 * (beat.time_s - pulse->beats.items[pulse->beats.count - 1].time_s);
        }
        double dot = 0, now = 0, then = 0;
        for (size_t k = 0; last > 15 && k < 50 && i + k < count + 15; k++) {
            dot += wave[i + k - 15] * wave[last + k - 15];
            now += wave[i + k - 15] * wave[i + k - 15];
            then += wave[last + k - 15] * wave[last + k - 15];
        }
        beat.good = dot > 0.93 * sqrt(now * then);
        if (beat.good) {
            pulse->beats.items[pulse->beats.count - 1].good = true;
        }
        last = i;
        if (!array_push(&pulse->beats, beat)) {
            return false;
        }
    }
    return true;
}

static double mean_rate_bpm(const BeatList *beats, double start_s, double end_s) {
    double sum_ms = 0, count = 0, all = 0;
    for (size_t i = beats_before(beats, start_s) + 1; i < beats_before(beats, end_s); i++) {
        all++;
        if (beats->items[i].good && beats->items[i - 1].good && isfinite(beats->items[i].ibi_ms)) {
            sum_ms += beats->items[i].ibi_ms;
            count++;
        }
    }
    return count >= 2 && count > 0.6 * all ? 60000 * count / sum_ms : NAN;
}

bool pulse_find(const Light *light, Polarity polarity, Pulse *pulse, Warnings *warnings,
                Error *error) {
    size_t count = light->led[0].count;
    double end_s = light_time_s(light, (double)count);
    *pulse = (Pulse){.clearest = light->led_count > 1 ? LED_IR : LED_RED,
                     .first_second_s = ceil(light->start_s),
                     .heart_rate_uncertainty_bpm = NAN};
    bool is_light = light->is_detected || light->led_count > 1;
    pulse->polarity = polarity != POLARITY_AUTO ? polarity : is_light ? POLARITY_DOWN : POLARITY_UP;
    float *wave = malloc((count + 1) * sizeof *wave);
    bool done = wave != NULL;
    for (size_t i = 0; done && i < count; i++) {
        wave[i] =
            light->led[pulse->clearest].items[i] * (pulse->polarity == POLARITY_UP ? 1.F : -1.F);
        Span span = {light_time_s(light, (double)i), light_time_s(light, (double)i + 1)};
        done = isfinite(wave[i]) || spans_add(&pulse->bad[QUALITY_GAP], span, 0.01);
    }
    if (done) {
        Biquad band[] = {biquad_high_pass(0.5, LIGHT_RATE_HZ), biquad_low_pass(8, LIGHT_RATE_HZ)};
        biquad_zero_phase(band, 2, wave, count);
        done = find_beats(light, wave, count, pulse);
    }
    free(wave);
    pulse->heart_rate_bpm = mean_rate_bpm(&pulse->beats, light->start_s, end_s);
    bool found = isfinite(pulse->heart_rate_bpm);
    for (size_t i = 0; done && pulse->first_second_s + (double)i <= end_s; i++) {
        double at_s = pulse->first_second_s + (double)i;
        double bpm = found ? mean_rate_bpm(&pulse->beats, at_s - 4, at_s + 4) : NAN;
        done = array_push(&pulse->hr_bpm, (float)bpm);
    }
    pulse->usable_pct = found ? 100 : 0;
    if (!found) {
        pulse->beats.count = 0;
        done = done && spans_add(&pulse->bad[QUALITY_NO_PULSE], (Span){light->start_s, end_s}, 0);
        warnings_add(warnings, count < 250 ? WARNING_TOO_SHORT : WARNING_NO_PULSE,
                     "no pulse was found: rest a finger on the sensor for 10 s or more");
    }
    if (!done) {
        pulse_free(pulse);
        return fail_memory(error);
    }
    return true;
}

size_t beats_before(const BeatList *beats, double time_s) {
    size_t low = 0;
    size_t high = beats->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (beats->items[middle].time_s < time_s) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

Quality pulse_quality(const Pulse *pulse, double start_s, double end_s) {
    Quality quality = QUALITY_COUNT - 1;
    while (quality > QUALITY_GOOD && !spans_overlap(&pulse->bad[quality], start_s, end_s)) {
        quality--;
    }
    return quality;
}

const char *quality_name(Quality quality) {
    static const char *const NAMES[QUALITY_COUNT] = {"ok", "motion", "no_pulse", "clipped", "gap"};
    return NAMES[quality];
}

void pulse_free(Pulse *pulse) {
    free(pulse->beats.items);
    free(pulse->hr_bpm.items);
    for (size_t i = 0; i < QUALITY_COUNT; i++) {
        free(pulse->bad[i].items);
    }
    *pulse = (Pulse){0};
}
