#include "instrument/front/survey.h"

#include "dsp/carrier_choice.h"
#include "dsp/slot_search.h"

#include <math.h>

enum { FIRST_GLIMPSES = 4, MORE_GLIMPSES = 48, SLOT_GLIMPSES = 5 };

// A pulse and the movement that goes with it have their strength here.
static const double SLOW_CHANGES_HZ[] = {0.7, 10};

static bool may_take(const Survey *survey, Led led, size_t channel) {
    const Columns *columns = &survey->columns;
    size_t pinned = columns->led[led] != NO_CHANNEL ? columns->led[led] : columns->pulse;
    if (pinned != NO_CHANNEL) {
        return channel == pinned;
    }
    return channel != columns->reference || survey->info->channel_count == 1;
}

static void choose_channel(const Survey *survey, Led led, Sighting *sighting) {
    sighting->channel = NO_CHANNEL;
    for (size_t i = 0; i < survey->info->channel_count; i++) {
        if (may_take(survey, led, i) &&
            (sighting->channel == NO_CHANNEL ||
             sighting->strength[i] > sighting->strength[sighting->channel])) {
            sighting->channel = i;
        }
    }
    size_t reference = survey->columns.reference;
    sighting->guide = reference != NO_CHANNEL ? reference : sighting->channel;
}

static void note_lamp(Survey *survey, Led led, const Spectrum *spectrum, SpectralLine line) {
    Sighting *sighting = &survey->sightings[led];
    LampLine lamp =
        lamp_line_near(spectrum, line.amplitude > 0 ? line.frequency_hz : survey->nominal.hz[led]);
    if (line.amplitude >= sighting->amplitude &&
        lamp.amplitude > CARRIER_DISTURBING_SHARE * line.amplitude) {
        sighting->lamp = lamp;
        if (survey->clear_hz[LED_RED] == 0) {
            carriers_suggest(spectrum, survey->info->rate_hz, survey->nominal.hz, survey->clear_hz);
        }
    }
    sighting->amplitude = fmax(sighting->amplitude, line.amplitude);
}

void survey_glimpse(Survey *survey, Spectrum *spectrum, const float *frames) {
    const Carriers *nominal = &survey->nominal;
    size_t reference = survey->columns.reference;
    SpectralLine best[LED_COUNT] = {0};
    for (size_t i = 0; i < survey->info->channel_count; i++) {
        if (!may_take(survey, LED_RED, i) && !may_take(survey, LED_IR, i) && i != reference) {
            continue;
        }
        spectrum_reset(spectrum);
        if (!spectrum_add_bridged(spectrum, frames + i, survey->info->channel_count)) {
            continue;
        }
        for (Led led = 0; led < nominal->count; led++) {
            SpectralLine line = carrier_near(spectrum, nominal->hz[led],
                                             nominal->count > 1 ? nominal->hz[!led] : 0);
            if (may_take(survey, led, i)) {
                survey->sightings[led].strength[i] += line.amplitude;
                note_lamp(survey, led, spectrum, line);
            }
            bool may_guide = reference != NO_CHANNEL ? i == reference : may_take(survey, led, i);
            best[led] = may_guide && line.amplitude > best[led].amplitude ? line : best[led];
        }
    }
    for (Led led = 0; led < nominal->count; led++) {
        Sighting *sighting = &survey->sightings[led];
        sighting->frequency_hz =
            sighting->frequency_hz > 0 ? sighting->frequency_hz : best[led].frequency_hz;
        choose_channel(survey, led, sighting);
    }
}

static bool has_seen_all(const Survey *survey) {
    return survey->sightings[LED_RED].frequency_hz > 0 &&
           survey->sightings[survey->nominal.count - 1].frequency_hz > 0;
}

bool survey_carriers(Survey *survey, Part *part, Spectrum *spectrum, Error *error) {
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
            survey_glimpse(survey, spectrum, part->frames);
            // An LED that is missing at the start comes and goes, and may be strongest anywhere.
            is_steady = i == 0 ? has_seen_all(survey) : is_steady;
        }
    }
    return true;
}

bool survey_anywhere(const Survey *survey, Part *part, Spectrum *spectrum, bool must_dominate,
                     Carriers *found, Error *error) {
    size_t reference = survey->columns.reference;
    size_t count = part_glimpse_count(part, MORE_GLIMPSES / 2);
    spectrum_reset(spectrum);
    for (size_t glimpse = 0; glimpse < count; glimpse++) {
        if (!part_glimpse(part, glimpse, count, error)) {
            return false;
        }
        for (size_t i = 0; i < survey->info->channel_count; i++) {
            if (reference != NO_CHANNEL
                    ? i == reference
                    : may_take(survey, LED_RED, i) || may_take(survey, LED_IR, i)) {
                spectrum_add_bridged(spectrum, part->frames + i, survey->info->channel_count);
            }
        }
    }
    SpectralLine lines[LED_COUNT] = {0};
    *found = (Carriers){.count = carriers_anywhere(spectrum, lines)};
    found->hz[LED_RED] = lines[LED_RED].frequency_hz;
    found->hz[LED_IR] = lines[LED_IR].frequency_hz;
    if (must_dominate &&
        fmax(lines[LED_RED].amplitude, lines[LED_IR].amplitude) <
            2 * spectrum_peak(spectrum, SLOW_CHANGES_HZ[0], SLOW_CHANGES_HZ[1]).amplitude) {
        found->count = 0;
    }
    return true;
}

bool survey_slots(const Survey *survey, Part *part, const SlotPattern *pattern, size_t *channel,
                  Error *error) {
    const SourceInfo *info = survey->info;
    size_t count = part_glimpse_count(part, SLOT_GLIMPSES);
    double highest = 0;
    *channel = NO_CHANNEL;
    for (size_t glimpse = 0; glimpse < count && highest == 0; glimpse++) {
        if (!part_glimpse(part, glimpse, count, error)) {
            return false;
        }
        for (size_t i = 0; i < info->channel_count; i++) {
            double height = may_take(survey, LED_RED, i)
                                ? slots_height(pattern, part->frames + i, info->channel_count,
                                               part->glimpse_length, info->rate_hz)
                                : 0;
            *channel = height > highest ? i : *channel;
            highest = fmax(highest, height);
        }
    }
    return true;
}
