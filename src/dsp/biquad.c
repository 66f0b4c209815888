#include "dsp/biquad.h"

#include "base/array.h"
#include "base/constants.h"

#include <math.h>

// Samples mirrored beyond each end of a run: at 100 Hz, enough for a 0.5 Hz corner to settle.
enum { MIRRORED = 300 };

typedef struct {
    double first, second;
} State;

static Biquad with_poles(double b0, double b1, double angle, double quality) {
    double damping = sin(angle) / (2 * quality);
    double scale = 1 / (1 + damping);
    return (Biquad){b0 * scale, b1 * scale, b0 * scale, -2 * cos(angle) * scale,
                    (1 - damping) * scale};
}

Biquad biquad_low_pass(double corner_hz, double rate_hz) {
    double angle = 2 * PI * corner_hz / rate_hz;
    return with_poles((1 - cos(angle)) / 2, 1 - cos(angle), angle, SQRT_HALF);
}

Biquad biquad_high_pass(double corner_hz, double rate_hz) {
    double angle = 2 * PI * corner_hz / rate_hz;
    return with_poles((1 + cos(angle)) / 2, -1 - cos(angle), angle, SQRT_HALF);
}

Biquad biquad_notch(double centre_hz, double width_hz, double rate_hz) {
    double angle = 2 * PI * centre_hz / rate_hz;
    double gain = 1 / (1 + tan(PI * width_hz / rate_hz));
    double middle = -2 * gain * cos(angle);
    return (Biquad){gain, middle, gain, middle, 2 * gain - 1};
}

// Puts each section in the state that a steady input would have left.
static void settle(const Biquad *sections, size_t section_count, State *states, double input) {
    for (size_t s = 0; s < section_count; s++) {
        const Biquad *f = &sections[s];
        double output = input * (f->b0 + f->b1 + f->b2) / (1 + f->a1 + f->a2);
        states[s] = (State){output - f->b0 * input, f->b2 * input - f->a2 * output};
        input = output;
    }
}

static inline void filter_sections(const Biquad *sections, size_t section_count, State *states,
                                   float *sample, size_t count, ptrdiff_t step) {
    for (size_t i = 0; i < count; i++) {
        double value = sample[(ptrdiff_t)i * step];
        for (size_t s = 0; s < section_count; s++) {
            const Biquad *f = &sections[s];
            double output = f->b0 * value + states[s].first;
            states[s].first = (f->b1 * value + states[s].second) - f->a1 * output;
            states[s].second = f->b2 * value - f->a2 * output;
            value = output;
        }
        sample[(ptrdiff_t)i * step] = (float)value;
    }
}

static void filter(const Biquad *restrict sections, size_t section_count, State *restrict states,
                   float *restrict sample, size_t count, ptrdiff_t step) {
    // With a constant count the states stay in registers.
    if (section_count == 1) {
        filter_sections(sections, 1, states, sample, count, step);
    } else if (section_count == 2) {
        filter_sections(sections, 2, states, sample, count, step);
    } else {
        filter_sections(sections, section_count, states, sample, count, step);
    }
}

static void filter_run(const Biquad *sections, size_t section_count, float *run, size_t count) {
    size_t mirrored = size_min(count, MIRRORED);
    float before[MIRRORED];
    float after[MIRRORED];
    for (size_t i = 0; i < mirrored; i++) {
        before[i] = run[mirrored - 1 - i];
        after[i] = run[count - 1 - i];
    }
    State states[BIQUAD_MOST_SECTIONS];
    settle(sections, section_count, states, run[mirrored - 1]);
    filter(sections, section_count, states, before, mirrored, 1);
    filter(sections, section_count, states, run, count, 1);
    filter(sections, section_count, states, after, mirrored, 1);
    settle(sections, section_count, states, after[mirrored - 1]);
    filter(sections, section_count, states, after + mirrored - 1, mirrored, -1);
    filter(sections, section_count, states, run + count - 1, count, -1);
}

void biquad_zero_phase(const Biquad *sections, size_t section_count, float *samples, size_t count) {
    for (size_t start = 0; start < count; start++) {
        size_t end = start;
        while (end < count && isfinite(samples[end])) {
            end++;
        }
        if (end > start) {
            filter_run(sections, section_count, samples + start, end - start);
        }
        start = end;
    }
}
