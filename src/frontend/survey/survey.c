#include "frontend/survey/survey.h"

#include "dsp/slot_search.h"

#include <math.h>

enum { SLOT_GLIMPSES = 5 };

// The drive is no weaker than this share of the strongest tone, unlike a product of other tones.
static const double LEAST_DRIVE_SHARE = 0.25;

static size_t seen_count(const CarrierSurvey *survey) {
    return (size_t)(survey->sightings[LED_RED].frequency_hz > 0) +
           (size_t)(survey->sightings[LED_IR].frequency_hz > 0);
}

// Time slots have a harmonic near one carrier or the other, but not near both in this way.
static bool is_pair(const CarrierSurvey *survey) {
    return seen_count(survey) == 2 &&
           fabs(survey->sightings[LED_RED].frequency_hz / survey->nominal.hz[LED_RED] -
                survey->sightings[LED_IR].frequency_hz / survey->nominal.hz[LED_IR]) <
               CARRIER_SAME_CLOCK_SHARE;
}

// A wrong sample rate moves both carriers by one factor, and may put their harmonics in their
// place.
static bool look_elsewhere(Survey *survey, const Request *request, Part *part, Spectrum *spectrum,
                           Error *error) {
    CarrierSurvey *carriers = &survey->carriers;
    const Sighting *sightings = carriers->sightings;
    if (seen_count(carriers) == carriers->nominal.count &&
        (seen_count(carriers) < 2 || (is_pair(carriers) && !(sightings[LED_RED].is_overtone &&
                                                             sightings[LED_IR].is_overtone)))) {
        return true;
    }
    Carriers found;
    if (!survey_anywhere(request, part, spectrum, true, &found, error)) {
        return false;
    }
    survey->elsewhere = seen_count(carriers) < carriers->nominal.count ? found : survey->elsewhere;
    SpectralLine pair[LED_COUNT];
    if (found.count == 0 || carriers->nominal.count < 2 || request->options->harmonic > 1 ||
        !carriers_in_ratio(spectrum, carriers->nominal.hz, pair) ||
        fmax(pair[LED_RED].amplitude, pair[LED_IR].amplitude) <
            LEAST_DRIVE_SHARE *
                fmax(spectrum_line_amplitude(spectrum, found.hz[LED_RED]),
                     spectrum_line_amplitude(spectrum, found.hz[found.count - 1]))) {
        return true;
    }
    Carriers moved = {LED_COUNT, {pair[LED_RED].frequency_hz, pair[LED_IR].frequency_hz}, false};
    double factor = moved.hz[LED_RED] / carriers->nominal.hz[LED_RED];
    if (fabs(factor - 1) < CARRIER_SEARCH_SHARE ||
        !carriers_fit(moved, 1, request->info->rate_hz, false, &(Error){0})) {
        return true;
    }
    survey->rate_factor = factor;
    *carriers = (CarrierSurvey){.nominal = moved};
    return survey_carriers(carriers, request, part, spectrum, error);
}

static bool look_for_carriers(Survey *survey, const Request *request, Part *part,
                              Spectrum *spectrum, Error *error) {
    const SignalOptions *options = request->options;
    CarrierSurvey *carriers = &survey->carriers;
    bool is_anywhere = request->carriers.search_anywhere;
    if (!is_anywhere && !survey_carriers(carriers, request, part, spectrum, error)) {
        return false;
    }
    if (!is_anywhere && options->reference == NULL && options->harmonic > 1 &&
        seen_count(carriers) == 0) {
        carriers->nominal.hz[LED_RED] *= (double)options->harmonic;
        carriers->nominal.hz[LED_IR] *= (double)options->harmonic;
        survey->is_at_harmonic = true;
        return survey_carriers(carriers, request, part, spectrum, error);
    }
    // A recorded reference says itself which frequency is meant.
    is_anywhere |= options->reference != NULL && options->carriers.count == 0;
    if (!is_anywhere) {
        return look_elsewhere(survey, request, part, spectrum, error);
    }
    Carriers found;
    if (!survey_anywhere(request, part, spectrum, false, &found, error)) {
        return false;
    }
    if (found.count > 0 && !(found.count == 2 && is_pair(carriers))) {
        carriers->nominal = found;
    }
    // Carriers that do not fit the rate cannot be measured. The plan refuses them.
    return !carriers_fit(carriers->nominal, options->harmonic, request->info->rate_hz, false,
                         &(Error){0}) ||
           survey_carriers(carriers, request, part, spectrum, error);
}

static bool measure_carriers(Survey *survey, const Request *request, Part *part, Error *error) {
    Spectrum *spectrum = spectrum_create(part->glimpse_length, request->info->rate_hz);
    bool is_ok = spectrum != NULL ? look_for_carriers(survey, request, part, spectrum, error)
                                  : fail_memory(error);
    spectrum_destroy(spectrum);
    const Sighting *sightings = survey->carriers.sightings;
    survey->is_pair = is_pair(&survey->carriers);
    survey->comb_hz = fmax(sightings[LED_RED].comb_hz, sightings[LED_IR].comb_hz);
    return is_ok;
}

static bool measure_slots(Survey *survey, const Request *request, Part *part, Error *error) {
    const SourceInfo *info = request->info;
    size_t count = part_glimpse_count(part, SLOT_GLIMPSES);
    double highest = 0;
    for (size_t glimpse = 0; glimpse < count && highest == 0; glimpse++) {
        if (!part_glimpse(part, glimpse, count, error)) {
            return false;
        }
        for (size_t i = 0; i < info->channel_count; i++) {
            double height =
                request_allows(request, LED_RED, i)
                    ? slots_height(&request->slots, part->frames + i, info->channel_count,
                                   part->glimpse_length, info->rate_hz)
                    : 0;
            survey->slot_channel = height > highest ? i : survey->slot_channel;
            highest = fmax(highest, height);
        }
    }
    survey->has_slots = highest > 0;
    return true;
}

bool survey_shows_drive(const Survey *survey) {
    const Sighting *sightings = survey->carriers.sightings;
    return survey->has_slots || survey->is_pair || sightings[LED_RED].is_bright ||
           sightings[LED_IR].is_bright || survey->elsewhere.count > 0;
}

double survey_line_hz(const Survey *survey) {
    const Sighting *sightings = survey->carriers.sightings;
    return fmax(sightings[LED_RED].frequency_hz, sightings[LED_IR].frequency_hz);
}

bool survey_take(Survey *survey, const Request *request, Part *part, Error *error) {
    *survey = (Survey){.carriers = {.nominal = request->carriers}};
    bool is_open = request->signal == SIGNAL_UNKNOWN;
    bool may_be_modulated = is_open || request->signal == SIGNAL_MODULATED;
    if (may_be_modulated && !measure_carriers(survey, request, part, error)) {
        return false;
    }
    if ((request->signal == SIGNAL_MULTIPLEXED || (is_open && !survey->is_pair)) &&
        !measure_slots(survey, request, part, error)) {
        return false;
    }
    // The rest takes long stretches, which a live source does not have yet.
    if (part->source == NULL) {
        return true;
    }
    // A carrier too faint for a glimpse shows no pulse, so only a bare lock-in has use for it.
    if (may_be_modulated && request->options->expects_drive) {
        return survey->has_slots || survey_faint(&survey->carriers, request, part, error);
    }
    if (request->signal != SIGNAL_BASEBAND && !(is_open && !survey_shows_drive(survey))) {
        return true;
    }
    bool has_line = survey_line_hz(survey) > 0;
    return pulse_trial_of_columns(&survey->columns, &request->columns, has_line, part, error) &&
           (!has_line ||
            pulse_trial_of_lines(&survey->line_pulse_pct, &survey->carriers, part, error));
}
