#include "instrument/checkup.h"

#include "dsp/carrier_choice.h"
#include "dsp/poles.h"
#include "frontend/request.h"
#include "instrument/chain_response.h"
#include "instrument/check/hum.h"
#include "instrument/check/measure.h"
#include "instrument/diagnosis/bench_faults.h"

#include <math.h>
#include <stdlib.h>

// Wires that run side by side pass less than this share of a tone to each other.
static const double LEAK_SHARE = 0.03;
// A mean within this share of the range counts as zero.
static const double CENTRED_SHARE = 0.1;

static void adopt_front_end(Checkup *checkup, const Analysis *analysis) {
    const FrontEnd *front = &analysis->front;
    if (checkup->stage == BUILD_FINGER) {
        checkup->heart_rate_bpm = analysis->vitals.pulse.heart_rate_bpm;
    }
    if (front->signal == SIGNAL_UNKNOWN) {
        return;
    }
    checkup->signal = front->signal;
    checkup->carriers = (Carriers){0};
    for (Led led = 0; front->signal == SIGNAL_MODULATED && led < front->led_count; led++) {
        checkup->carriers.hz[checkup->carriers.count++] = front->nominal_hz[led];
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
        channel->room_light =
            is_ok && checkup->stage == BUILD_DETECTOR
                ? measure_room_light(part->frames + i, info->channel_count, part->glimpse_length)
                : NAN;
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
    double mains_hz = hum_mains_hz(room);
    checkup->mains_hz = mains_hz > 0 ? mains_hz : NAN;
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

static bool measure_amplifier(Checkup *checkup, const Part *part, Error *error) {
    PointList pairs = {0};
    bool is_ok = checkup->stage != BUILD_AMPLIFIER || transfer_read(part, &pairs, error);
    checkup->amplifier = transfer_fit(&pairs);
    free(pairs.items);
    return is_ok;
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
    bool has_filter = analysis != NULL && analysis->front.order > 0;
    checkup->noise_bandwidth_hz =
        chain_response(has_filter ? analysis->front.order : POLES_DEFAULT_ORDER,
                       has_filter ? analysis->front.tau_s : POLES_DEFAULT_TAU_S)
            .noise_bandwidth_hz;
    bool is_ok = (analysis != NULL || is_refused) && part_prepare(&part, error) &&
                 measure_levels(checkup, &part, options->file.progress, error) &&
                 measure_channels(checkup, &part, error) &&
                 measure_room(checkup, &part, dark, error) &&
                 measure_amplifier(checkup, &part, error);
    if (is_ok) {
        diagnose_bench(checkup, analysis);
    }
    free(part.frames);
    analysis_destroy(analysis);
    return is_ok;
}

Checkup *checkup_run(Source *source, Source *dark, const char *name, const AnalysisOptions *options,
                     CheckOptions check, Error *error) {
    Checkup *checkup = calloc(1, sizeof *checkup);
    if (checkup == NULL) {
        fail_memory(error);
        return NULL;
    }
    checkup->name = name;
    checkup->stage = check.stage;
    checkup->shunt_ohms =
        check.stage == BUILD_LED && check.shunt_ohms == 0 ? USUAL_SHUNT_OHMS : check.shunt_ohms;
    checkup->info = source->info;
    checkup->signal = SIGNAL_MODULATED;
    checkup->carriers = carriers_resolve(options->signal.carriers, &source->info);
    checkup->heart_rate_bpm = checkup->suggested_hz[LED_RED] = checkup->suggested_hz[LED_IR] = NAN;
    // With no finger there is no plain pulse wave, and a sound card plays only tones.
    AnalysisOptions staged = *options;
    staged.signal.expects_drive |= check.stage != BUILD_FINGER;
    staged.signal.signal = check.stage < BUILD_LED ? SIGNAL_MODULATED : staged.signal.signal;
    if (!examine(checkup, source, dark, &staged, error)) {
        checkup_destroy(checkup);
        return NULL;
    }
    return checkup;
}

size_t checkup_strongest_channel(const Checkup *checkup, Led led) {
    size_t best = 0;
    for (size_t i = 1; i < checkup->info.channel_count; i++) {
        double most = fmax(checkup->channels[best].carriers[led].amplitude, 0);
        best = checkup->channels[i].carriers[led].amplitude > most ? i : best;
    }
    return best;
}

bool checkup_shows_tone(const Checkup *checkup, size_t channel, Led led) {
    double loudest = 0;
    for (Led each = 0; each < LED_COUNT; each++) {
        const ChannelCheck *best = &checkup->channels[checkup_strongest_channel(checkup, each)];
        loudest = fmax(loudest, best->carriers[each].amplitude);
    }
    return checkup->channels[channel].carriers[led].amplitude > LEAK_SHARE * loudest;
}

bool checkup_drives_led(const Checkup *checkup, Led led) {
    const CarrierCheck *tones = checkup->channels[checkup_strongest_channel(checkup, led)].carriers;
    return tones[led].amplitude > fmax(tones[!led].amplitude, 0);
}

bool channel_is_centred(const ChannelCheck *channel) {
    return fabs(channel->offset) < CENTRED_SHARE * (channel->high - channel->low);
}

void checkup_destroy(Checkup *checkup) {
    for (size_t i = 0; checkup != NULL && i < checkup->info.channel_count; i++) {
        free(checkup->channels[i].clipped.items);
    }
    free(checkup);
}
