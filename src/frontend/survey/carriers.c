#include "frontend/survey/carriers.h"

#include "dsp/carrier_choice.h"
#include "frontend/survey/channel_choice.h"

#include <math.h>
#include <stdlib.h>

enum { FIRST_GLIMPSES = 4, MORE_GLIMPSES = 48 };

// The band that holds a pulse and the movement that goes with it.
static const double SLOW_CHANGES_HZ[] = {0.7, 10};

// An LED's carrier is 50 times the pulse in its own mean light, or more.
static const double BRIGHT_OVER_SLOW = 10;
// A frequency error below this turns the phase by about a degree before the tracker locks.
static const double HARMLESS_DOUBT_HZ = 0.008;
// Noise rarely moves a line by more than this many bins, divided by its signal-to-noise ratio.
static const double DOUBT_BINS = 4;

static double slow_amplitude(const Spectrum *spectrum) {
    return spectrum_peak(spectrum, SLOW_CHANGES_HZ[0], SLOW_CHANGES_HZ[1]).amplitude;
}

static void choose_channel(const Request *request, Led led, Sighting *sighting) {
    sighting->channel = NO_CHANNEL;
    for (size_t i = 0; i < request->info->channel_count; i++) {
        if (request_allows(request, led, i) &&
            (sighting->channel == NO_CHANNEL ||
             sighting->strength[i] > sighting->strength[sighting->channel])) {
            sighting->channel = i;
        }
    }
    if (sighting->pulse_channel > 0 && sighting->still_channel == sighting->channel + 1) {
        sighting->channel = sighting->pulse_channel - 1;
    }
    size_t reference = request->columns.reference;
    sighting->guide = reference != NO_CHANNEL ? reference : sighting->channel;
}

static void note_line(CarrierSurvey *survey, Led led, const Spectrum *spectrum, SpectralLine line) {
    Sighting *sighting = &survey->sightings[led];
    LampLine lamp =
        lamp_line_near(spectrum, line.amplitude > 0 ? line.frequency_hz : survey->nominal.hz[led]);
    if (line.amplitude >= sighting->amplitude &&
        lamp.amplitude > CARRIER_DISTURBING_SHARE * line.amplitude) {
        sighting->lamp = lamp;
        if (survey->clear_hz[LED_RED] == 0) {
            carriers_suggest(spectrum, spectrum_rate_hz(spectrum), survey->nominal.hz,
                             survey->clear_hz);
        }
    }
    if (line.amplitude > sighting->amplitude) {
        sighting->comb_hz = lamp.mains_hz > 0 ? 0 : carrier_comb_hz(spectrum, line);
        sighting->is_flashing = carrier_is_flashing(spectrum, line);
        sighting->is_overtone = carrier_is_overtone(spectrum, line);
    }
    sighting->is_bright |= line.amplitude > BRIGHT_OVER_SLOW * slow_amplitude(spectrum);
    sighting->amplitude = fmax(sighting->amplitude, line.amplitude);
}

void survey_glimpse(CarrierSurvey *survey, const Request *request, Spectrum *spectrum,
                    const float *frames) {
    const Carriers *nominal = &survey->nominal;
    size_t reference = request->columns.reference;
    SpectralLine best[LED_COUNT] = {0};
    size_t best_channel[LED_COUNT] = {0};
    SpectralLine allowed[LED_COUNT][SOURCE_MOST_CHANNELS] = {0};
    for (size_t i = 0; i < request->info->channel_count; i++) {
        if (!request_allows(request, LED_RED, i) && !request_allows(request, LED_IR, i) &&
            i != reference) {
            continue;
        }
        spectrum_reset(spectrum);
        if (!spectrum_add_bridged(spectrum, frames + i, request->info->channel_count)) {
            continue;
        }
        SpectralLine lines[LED_COUNT] = {0};
        for (Led led = 0; led < nominal->count; led++) {
            SpectralLine line = lines[led] = carrier_near(
                spectrum, nominal->hz[led], nominal->count > 1 ? nominal->hz[!led] : 0);
            if (request_allows(request, led, i)) {
                survey->sightings[led].strength[i] += line.amplitude;
                allowed[led][i] = line;
                note_line(survey, led, spectrum, line);
            }
            bool may_guide =
                reference != NO_CHANNEL ? i == reference : request_allows(request, led, i);
            if (may_guide && line.amplitude > best[led].amplitude) {
                best[led] = line;
                best_channel[led] = i;
            }
        }
        survey->mixing_share[i] =
            fmax(survey->mixing_share[i],
                 carriers_mixing_share(spectrum, lines[LED_RED], lines[LED_IR]));
    }
    Glimpse glimpse = {frames, request->info->channel_count, 2 * (spectrum_bin_count(spectrum) - 1),
                       request->info->rate_hz};
    for (Led led = 0; led < nominal->count; led++) {
        Sighting *sighting = &survey->sightings[led];
        if (sighting->frequency_hz == 0 && best[led].amplitude > 0) {
            sighting->frequency_hz = carrier_between_jumps_hz(
                channel_of(glimpse, best_channel[led]), best[led].frequency_hz);
            sighting->doubt_hz =
                DOUBT_BINS * spectrum_bin_hz(spectrum) * best[led].floor / best[led].amplitude;
        }
        channel_seek_pulse(sighting, allowed[led], glimpse);
        choose_channel(request, led, sighting);
    }
}

static bool has_seen_all(const CarrierSurvey *survey) {
    return survey->sightings[LED_RED].frequency_hz > 0 &&
           survey->sightings[survey->nominal.count - 1].frequency_hz > 0;
}

bool survey_carriers(CarrierSurvey *survey, const Request *request, Part *part, Spectrum *spectrum,
                     Error *error) {
    static const size_t PASSES[] = {FIRST_GLIMPSES, MORE_GLIMPSES};
    bool is_steady = false;
    for (size_t pass = 0, taken = 0; pass < COUNT_OF(PASSES) && !is_steady; pass++) {
        size_t count = part_glimpse_count(part, PASSES[pass]);
        if (count == taken) {
            break;
        }
        taken = count;
        survey->sightings[LED_RED] = survey->sightings[LED_IR] = (Sighting){0};
        for (size_t i = 0; i < count; i++) {
            if (!part_glimpse(part, i, count, error)) {
                return false;
            }
            survey_glimpse(survey, request, spectrum, part->frames);
            // An LED that is missing at the start may light at any time, so look more closely.
            is_steady = i == 0 ? has_seen_all(survey) : is_steady;
        }
    }
    return true;
}

static bool is_faint(const CarrierSurvey *survey, Led led) {
    const Sighting *sighting = &survey->sightings[led];
    return led < survey->nominal.count && sighting->lamp.mains_hz == 0 &&
           (sighting->frequency_hz == 0 || sighting->doubt_hz > HARMLESS_DOUBT_HZ);
}

static void adopt_closer(Sighting *sighting, const Sighting *closer, double nominal_hz) {
    if (closer->frequency_hz == 0 ||
        (sighting->frequency_hz > 0 &&
         fabs(closer->frequency_hz - sighting->frequency_hz) > sighting->doubt_hz)) {
        return;
    }
    if (sighting->frequency_hz == 0) {
        *sighting = *closer;
    }
    // Drive and capture may well share one clock, and then the nominal frequency is exact.
    bool is_nominal = fabs(closer->frequency_hz - nominal_hz) < closer->doubt_hz;
    sighting->frequency_hz = is_nominal ? nominal_hz : closer->frequency_hz;
}

bool survey_faint(CarrierSurvey *survey, const Request *request, const Part *part, Error *error) {
    Part stretch = *part;
    stretch.glimpse_length = part_longest_glimpse(part);
    if (stretch.glimpse_length <= part->glimpse_length ||
        !(is_faint(survey, LED_RED) || is_faint(survey, LED_IR))) {
        return true;
    }
    stretch.frames = malloc(stretch.glimpse_length * request->info->channel_count * sizeof(float));
    Spectrum *spectrum = spectrum_create(stretch.glimpse_length, request->info->rate_hz);
    bool is_ok = stretch.frames != NULL && spectrum != NULL ? part_glimpse(&stretch, 0, 1, error)
                                                            : fail_memory(error);
    CarrierSurvey closer = {.nominal = survey->nominal};
    if (is_ok) {
        survey_glimpse(&closer, request, spectrum, stretch.frames);
    }
    for (Led led = 0; led < LED_COUNT; led++) {
        if (is_faint(survey, led)) {
            adopt_closer(&survey->sightings[led], &closer.sightings[led], survey->nominal.hz[led]);
        }
    }
    spectrum_destroy(spectrum);
    free(stretch.frames);
    return is_ok;
}

bool survey_anywhere(const Request *request, Part *part, Spectrum *spectrum, bool must_dominate,
                     Carriers *found, Error *error) {
    size_t reference = request->columns.reference;
    size_t count = part_glimpse_count(part, MORE_GLIMPSES / 2);
    spectrum_reset(spectrum);
    for (size_t glimpse = 0; glimpse < count; glimpse++) {
        if (!part_glimpse(part, glimpse, count, error)) {
            return false;
        }
        for (size_t i = 0; i < request->info->channel_count; i++) {
            if (reference != NO_CHANNEL
                    ? i == reference
                    : request_allows(request, LED_RED, i) || request_allows(request, LED_IR, i)) {
                spectrum_add_bridged(spectrum, part->frames + i, request->info->channel_count);
            }
        }
    }
    SpectralLine lines[LED_COUNT] = {0};
    *found = (Carriers){.count = carriers_anywhere(spectrum, reference != NO_CHANNEL, lines)};
    found->hz[LED_RED] = lines[LED_RED].frequency_hz;
    found->hz[LED_IR] = lines[LED_IR].frequency_hz;
    if (must_dominate &&
        fmax(lines[LED_RED].amplitude, lines[LED_IR].amplitude) < 2 * slow_amplitude(spectrum)) {
        found->count = 0;
    }
    return true;
}
