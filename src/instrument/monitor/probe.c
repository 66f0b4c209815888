#include "instrument/monitor/probe.h"

#include "base/constants.h"
#include "dsp/light.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum {
    MOST_SAMPLES = 1 << 21, // of all probes together
    SHORTEST_WINDOW = 512,
    LONGEST_WINDOW = 1 << 16,
    // The strongest line of time slots may be this harmonic of their pattern.
    HIGHEST_HARMONIC = 4,
};

// Bins of under 2 Hz keep the mains' harmonics apart from a carrier.
static const double LEAST_WINDOW_S = 0.5;
static const double RENEWAL_S = 0.2;
// What is slower is a pulse or a movement, and is better seen rolling by.
static const double LOWEST_TONE_HZ = 20;
// A line stays the tone while it has this share of the strongest, and is taken for the strongest
// one's fundamental from this share on.
static const double KEPT_SHARE = 0.6, FUNDAMENTAL_SHARE = 0.3;
// The tone's phase is measured over this many cycles, which shuts out the other carrier.
static const double TRIGGER_CYCLES = 20;

bool probe_init(Probe *probe, double rate_hz, size_t channel_count) {
    *probe = (Probe){.rate_hz = rate_hz, .window_length = SHORTEST_WINDOW};
    while (probe->window_length < LONGEST_WINDOW &&
           (double)probe->window_length < LEAST_WINDOW_S * rate_hz) {
        probe->window_length *= 2;
    }
    double wanted = fmin(PROBE_LONGEST_SWEEP_S * rate_hz + 2, MOST_SAMPLES / (double)channel_count);
    probe->spectrum = spectrum_create(probe->window_length, rate_hz);
    return probe->spectrum != NULL &&
           strip_init(&probe->samples, size_max((size_t)wanted, 2 * probe->window_length)) &&
           strip_init(&probe->lowest, (size_t)PROBE_OUTLINE_S * LIGHT_RATE_HZ) &&
           strip_init(&probe->highest, (size_t)PROBE_OUTLINE_S * LIGHT_RATE_HZ);
}

void probe_add(Probe *probe, const float *samples, size_t count, size_t stride) {
    strip_append(&probe->samples, samples, count, stride);
    double per_step = probe->rate_hz / LIGHT_RATE_HZ;
    while (true) {
        double step = (double)strip_end(&probe->lowest);
        int64_t to = (int64_t)ceil((step + 1) * per_step);
        if (to > strip_end(&probe->samples)) {
            return;
        }
        Range range = strip_range(&probe->samples, (int64_t)(step * per_step), to);
        strip_append(&probe->lowest, &(float){(float)range.low}, 1, 1);
        strip_append(&probe->highest, &(float){(float)range.high}, 1, 1);
    }
}

Range probe_range(const Probe *probe, double length_s) {
    int64_t end = strip_end(&probe->lowest);
    int64_t from = end - llround(length_s * LIGHT_RATE_HZ);
    return (Range){strip_range(&probe->lowest, from, end).low,
                   strip_range(&probe->highest, from, end).high};
}

// Windows end at fixed places, so that the result does not depend on when it is asked for.
const Spectrum *probe_spectrum(Probe *probe) {
    int64_t length = (int64_t)probe->window_length;
    int64_t renewal = (int64_t)fmin(ceil(RENEWAL_S * probe->rate_hz), (double)length);
    int64_t end = strip_end(&probe->samples) / renewal * renewal;
    if (end != probe->window_end) {
        probe->window_end = end;
        spectrum_reset(probe->spectrum);
        const float *window = strip_part(&probe->samples, end - length, end);
        if (window != NULL) {
            spectrum_add_bridged(probe->spectrum, window, 1);
        }
    }
    return probe->spectrum;
}

static SpectralLine line_at(const Spectrum *spectrum, double frequency_hz) {
    double bin_hz = spectrum_bin_hz(spectrum);
    return frequency_hz < LOWEST_TONE_HZ
               ? (SpectralLine){0}
               : spectrum_peak(spectrum, frequency_hz - bin_hz, frequency_hz + bin_hz);
}

double probe_tone_hz(Probe *probe) {
    const Spectrum *spectrum = probe_spectrum(probe);
    SpectralLine strongest = spectrum_peak(spectrum, LOWEST_TONE_HZ, probe->rate_hz / 2);
    if (!spectral_line_is_real(strongest) || strongest.frequency_hz < LOWEST_TONE_HZ) {
        return probe->tone_hz = 0;
    }
    SpectralLine kept = line_at(spectrum, probe->tone_hz);
    SpectralLine tone = kept.amplitude > KEPT_SHARE * strongest.amplitude ? kept : strongest;
    for (int harmonic = HIGHEST_HARMONIC; harmonic > 1; harmonic--) {
        SpectralLine lower = line_at(spectrum, tone.frequency_hz / harmonic);
        if (lower.amplitude > FUNDAMENTAL_SHARE * tone.amplitude) {
            return probe->tone_hz = lower.frequency_hz;
        }
    }
    return probe->tone_hz = tone.frequency_hz;
}

// The tone's phase is used in place of a threshold, which noise and room light would cross too.
double probe_trigger(const Probe *probe, double tone_hz, double sweep_s) {
    const Strip *strip = &probe->samples;
    double latest = (double)strip_end(strip) - 1 - sweep_s * probe->rate_hz;
    if (tone_hz <= 0) {
        return latest;
    }
    double period = probe->rate_hz / tone_hz;
    int64_t reach = (int64_t)fmin(TRIGGER_CYCLES * period, (double)probe->window_length) / 2;
    int64_t middle = (int64_t)fmin(latest, (double)(strip_end(strip) - reach));
    const float *samples = strip_part(strip, middle - reach, middle + reach);
    double mean = strip_mean(strip, middle - reach, middle + reach);
    double complex sum = 0;
    for (int64_t i = -reach; samples != NULL && i < reach; i++) {
        double hann = 1 + cos(PI * (double)i / (double)reach);
        sum += hann * (samples[i + reach] - mean) * cexp(-2 * PI * I * (double)i / period);
    }
    // The angle is that of a cosine, which is a quarter of a cycle ahead of a sine.
    double cycles = carg(sum) / (2 * PI) + 0.25;
    return isnan(cycles) ? latest : (double)middle - (cycles - floor(cycles)) * period;
}

void probe_free(Probe *probe) {
    free(probe->samples.values);
    free(probe->lowest.values);
    free(probe->highest.values);
    spectrum_destroy(probe->spectrum);
}
