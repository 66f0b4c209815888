#include "instrument/checkup.h"

#include "dsp/carrier_choice.h"
#include "dsp/poles.h"
#include "frontend/request.h"
#include "instrument/check/measure.h"
#include "instrument/diagnosis/bench_faults.h"

#include <math.h>
#include <stdlib.h>

static void adopt_front_end(Checkup *checkup, const Analysis *analysis) {
    const FrontEnd *front = &analysis->front;
    checkup->heart_rate_bpm = analysis->vitals.pulse.heart_rate_bpm;
    if (front->signal == SIGNAL_UNKNOWN) {
        return;
    }
    checkup->signal = front->signal;
    checkup->carriers = (Carriers){0};
    for (Led led = 0; front->signal == SIGNAL_MODULATED && led < front->led_count; led++) {
        checkup->carriers.hz[checkup->carriers.count++] = front->nominal_hz[led];
        checkup->noise_bandwidth_hz = front->noise_bandwidth_hz;
    }
}

// The spectrum of all channels together. NULL on failure.
static Spectrum *pooled_spectrum(Part *part, Error *error) {
    const SourceInfo *info = &part->source->info;
    Spectrum *spectrum = spectrum_create(part->glimpse_length, info->rate_hz);
    bool is_ok = spectrum != NULL || fail_memory(error);
    for (size_t i = 0; is_ok && i < info->channel_count; i++) {
        is_ok = measure_spectrum(part, i, spectrum, error);
    }
    if (!is_ok) {
        spectrum_destroy(spectrum);
        return NULL;
    }
    return spectrum;
}

static bool measure_channels(Checkup *checkup, Part *part, Error *error) {
    double shunt_ohms = checkup->shunt_ohms;
    const SourceInfo *info = &checkup->info;
    Spectrum *spectrum = spectrum_create(part->glimpse_length, info->rate_hz);
    bool is_ok = spectrum != NULL || fail_memory(error);
    for (size_t i = 0; is_ok && i < info->channel_count; i++) {
        ChannelCheck *channel = &checkup->channels[i];
        spectrum_reset(spectrum);
        is_ok = measure_spectrum(part, i, spectrum, error);
        measure_carriers(checkup, spectrum, channel);
        channel->is_flat_topped =
            is_ok && checkup->signal == SIGNAL_MODULATED &&
            isfinite(
                fmax(channel->carriers[LED_RED].amplitude, channel->carriers[LED_IR].amplitude)) &&
            measure_flat_top(part->frames + i, info->channel_count, part->glimpse_length);
        channel->peak_current_ma =
            shunt_ohms > 0 ? 1000 * fmax(channel->high, -channel->low) / shunt_ohms : NAN;
        channel->mean_current_ma = shunt_ohms > 0 ? 1000 * fabs(channel->offset) / shunt_ohms : NAN;
    }
    spectrum_destroy(spectrum);
    return is_ok;
}

// Room light is measured with the LEDs off if there is such a capture, and else between their
// lines.
static bool measure_room(Checkup *checkup, Part *lit, Source *dark, Error *error) {
    Part unlit = {0};
    if (dark != NULL &&
        !(part_locate(&unlit, dark, &(SignalOptions){0}, error) && part_prepare(&unlit, error))) {
        return false;
    }
    Spectrum *room = pooled_spectrum(dark != NULL ? &unlit : lit, error);
    free(unlit.frames);
    if (room == NULL) {
        return false;
    }
    checkup->mains_hz = mains_in(room) > 0 ? mains_in(room) : NAN;
    if (checkup->carriers.count > 0) {
        carriers_suggest(room, checkup->info.rate_hz, checkup->carriers.hz, checkup->suggested_hz);
    }
    for (Led led = 0; dark != NULL && led < checkup->carriers.count; led++) {
        double carrier_hz = checkup->carriers.hz[led];
        SpectralLine line =
            spectrum_peak(room, carrier_hz - LOCKIN_REACH_HZ, carrier_hz + LOCKIN_REACH_HZ);
        checkup->dark_lines[led] = spectral_line_is_real(line) ? line : (SpectralLine){0};
    }
    spectrum_destroy(room);
    return true;
}

static bool examine(Checkup *checkup, Source *source, Source *dark, const AnalysisOptions *options,
                    Error *error) {
    Part part;
    if (!part_locate(&part, source, &options->signal, error)) {
        return false;
    }
    checkup->duration_s = (double)part.count / source->info.rate_hz;
    // Carriers that the lock-in would refuse are a finding here.
    bool is_refused =
        request_stated_signal(&source->info, &options->signal) == SIGNAL_MODULATED &&
        !checkup->carriers.search_anywhere &&
        !carriers_fit(checkup->carriers, 1, source->info.rate_hz, true, error) &&
        fmin(checkup->carriers.hz[0], checkup->carriers.hz[checkup->carriers.count - 1]) >=
            CARRIER_CLEARANCE_HZ;
    Analysis *analysis =
        is_refused ? NULL : analysis_of_source(source, checkup->name, options, error);
    if (analysis != NULL) {
        adopt_front_end(checkup, analysis);
    }
    bool is_ok = (analysis != NULL || is_refused) && part_prepare(&part, error) &&
                 measure_levels(checkup, &part, options->file.progress, error) &&
                 measure_channels(checkup, &part, error) &&
                 measure_room(checkup, &part, dark, error);
    if (is_ok) {
        diagnose_bench(checkup, analysis);
    }
    free(part.frames);
    analysis_destroy(analysis);
    return is_ok;
}

Checkup *checkup_run(Source *source, Source *dark, const char *name, const AnalysisOptions *options,
                     double shunt_ohms, Error *error) {
    Checkup *checkup = calloc(1, sizeof *checkup);
    if (checkup == NULL) {
        fail_memory(error);
        return NULL;
    }
    checkup->name = name;
    checkup->shunt_ohms = shunt_ohms;
    checkup->info = source->info;
    checkup->signal = SIGNAL_MODULATED;
    checkup->carriers = carriers_resolve(options->signal.carriers, &source->info);
    checkup->noise_bandwidth_hz =
        poles_noise_bandwidth_hz(POLES_DEFAULT_ORDER, POLES_DEFAULT_TAU_S);
    checkup->heart_rate_bpm = checkup->suggested_hz[LED_RED] = checkup->suggested_hz[LED_IR] = NAN;
    if (!examine(checkup, source, dark, options, error)) {
        checkup_destroy(checkup);
        return NULL;
    }
    return checkup;
}

void checkup_destroy(Checkup *checkup) {
    for (size_t i = 0; checkup != NULL && i < checkup->info.channel_count; i++) {
        free(checkup->channels[i].clipped.items);
    }
    free(checkup);
}
