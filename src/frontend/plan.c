#include "frontend/plan.h"

#include "dsp/poles.h"

#include <math.h>
#include <string.h>

// A column competes with the best one if it holds a pulse for over this share of that one's time.
static const double RIVAL_SHARE = 0.5;

// The columns to read if the signal is a plain pulse wave.
typedef struct {
    size_t count, channel[LED_COUNT];
    bool is_named, has_pulse, is_brief_wave;
    size_t rival_count;
} PlainColumns;

static void choose_by_pulse(const ColumnTrial *tried, PlainColumns *plain) {
    const TriedColumn *best = &tried->items[0];
    for (size_t i = 1; i < tried->count; i++) {
        best = tried->items[i].pulse_pct > best->pulse_pct ? &tried->items[i] : best;
    }
    const TriedColumn *rivals[MOST_TRIED];
    size_t count = 0;
    for (size_t i = 0; i < tried->count; i++) {
        if (tried->items[i].pulse_pct > RIVAL_SHARE * best->pulse_pct) {
            rivals[count++] = &tried->items[i];
        }
    }
    bool is_pair = count == 2 && rivals[0]->is_raw_light && rivals[1]->is_raw_light &&
                   rivals[0]->same_as != rivals[1]->same_as;
    plain->rival_count = count;
    plain->count = is_pair ? 2 : 1;
    plain->channel[LED_RED] = is_pair ? rivals[0]->channel : best->channel;
    plain->channel[LED_IR] = is_pair ? rivals[1]->channel : NO_CHANNEL;
}

// By option, else by name, else by which columns hold a pulse, else (live) by their order.
static PlainColumns choose_columns(const Request *request, const ColumnTrial *tried) {
    PlainColumns plain = {0};
    plain.count = columns_named(&request->columns, plain.channel);
    plain.is_named = plain.count > 0;
    if (!plain.is_named && tried->count == 0) {
        plain = (PlainColumns){request->info->channel_count == 2 ? 2 : 1, .channel = {0, 1}};
    } else if (!plain.is_named) {
        choose_by_pulse(tried, &plain);
    } else if (tried->count == 2 && !request->columns.is_chosen &&
               tried->items[LED_RED].is_unused != tried->items[LED_IR].is_unused) {
        plain.channel[0] = plain.channel[tried->items[LED_RED].is_unused ? LED_IR : LED_RED];
        plain.count = 1;
    }
    for (size_t i = 0; i < tried->count; i++) {
        plain.has_pulse |= tried->items[i].pulse_pct > 0;
        plain.is_brief_wave |= tried->items[i].is_brief_wave;
    }
    return plain;
}

static bool is_named_twice(const PlainColumns *plain) {
    return plain->count == 2 && plain->channel[LED_RED] == plain->channel[LED_IR];
}

static SignalKind choose_signal(const Request *request, const Survey *survey,
                                const PlainColumns *plain) {
    if (request->signal != SIGNAL_UNKNOWN) {
        return request->signal;
    }
    if (request->options->expects_drive || survey_shows_drive(survey)) {
        return survey->has_slots ? SIGNAL_MULTIPLEXED : SIGNAL_MODULATED;
    }
    // A faint line is a dim LED if it carries a pulse, even where the plain wave beats too, as it
    // does under a swaying shadow. With no line and no pulse, the LEDs were most likely off.
    bool is_plain = survey_line_hz(survey) > 0
                        ? survey->line_pulse_pct == 0 && plain->has_pulse && !is_named_twice(plain)
                        : plain->is_named || plain->has_pulse || plain->is_brief_wave;
    return is_plain ? SIGNAL_BASEBAND : SIGNAL_MODULATED;
}

static bool plan_plain(const Request *request, const Survey *survey, const PlainColumns *plain,
                       FrontEnd *front, Error *error) {
    Observations *seen = &front->seen;
    front->led_count = plain->count;
    memcpy(seen->best_channel, plain->channel, sizeof seen->best_channel);
    seen->stray_hz = survey_line_hz(survey);
    seen->lacks_carriers = request->signal == SIGNAL_UNKNOWN && seen->stray_hz == 0;
    seen->beating_columns = plain->count == 1 ? plain->rival_count : 0;
    seen->are_colours_guessed = plain->count == 2 && !plain->is_named;
    return !is_named_twice(plain) ||
           fail_usage(error, "--red and --ir name the same column of a plain pulse wave: "
                             "name two, or give --ppg");
}

static void plan_slots(const Request *request, const Survey *survey, FrontEnd *front) {
    size_t named = size_min(request->columns.led[LED_RED], request->columns.pulse);
    front->led_count = LED_COUNT;
    front->seen.best_channel[LED_RED] = front->seen.best_channel[LED_IR] =
        survey->has_slots || named == NO_CHANNEL ? survey->slot_channel : named;
    front->seen.nominal_clock_hz = request->slots.clock_hz;
}

void plan_set_tau(FrontEnd *front, double tau_s) {
    front->tau_s = tau_s;
    front->noise_bandwidth_hz = poles_noise_bandwidth_hz(front->order, tau_s);
    front->settling_s = poles_settling_s(front->order, tau_s);
}

static bool plan_lockin(const Request *request, const Survey *survey, FrontEnd *front,
                        Error *error) {
    const SignalOptions *options = request->options;
    const CarrierSurvey *carriers = &survey->carriers;
    Observations *seen = &front->seen;
    seen->elsewhere = survey->elsewhere;
    seen->rate_factor = survey->rate_factor;
    seen->comb_hz = request->signal == SIGNAL_UNKNOWN && !survey->is_pair ? survey->comb_hz : 0;
    front->led_count = carriers->nominal.count;
    for (Led led = 0; led < front->led_count; led++) {
        size_t channel = seen->best_channel[led] = carriers->sightings[led].channel;
        front->nominal_hz[led] = carriers->nominal.hz[led];
        seen->still_channel = size_max(seen->still_channel, carriers->sightings[led].still_channel);
        // A comb has lines at every sum and difference, which tell nothing of mixing.
        seen->mixing_share =
            fmax(seen->mixing_share, seen->comb_hz > 0 ? 0 : carriers->mixing_share[channel]);
    }
    front->order = options->order > 0 ? options->order : POLES_DEFAULT_ORDER;
    plan_set_tau(front, options->alpha > 0   ? 1 / (options->alpha * request->info->rate_hz)
                        : options->tau_s > 0 ? options->tau_s
                                             : POLES_DEFAULT_TAU_S);
    return carriers_fit(carriers->nominal, front->harmonic, request->info->rate_hz, false, error);
}

static bool plan_lanes(const Request *request, FrontEnd *front, Error *error) {
    bool has_every_channel = request->options->all_channels && front->signal != SIGNAL_BASEBAND;
    size_t channel_count = has_every_channel ? request->info->channel_count : 1;
    if (front->led_count * channel_count > MOST_LANES) {
        return fail_usage(error, "--all takes up to %d channels: choose with --red and --ir",
                          MOST_LANES / LED_COUNT);
    }
    for (size_t channel = 0; channel < channel_count; channel++) {
        for (Led led = 0; led < front->led_count; led++) {
            front->lanes[front->lane_count++] =
                (Lane){led, has_every_channel ? channel : front->seen.best_channel[led]};
        }
    }
    return true;
}

FrontEnd plan_blank(const SourceInfo *info, const SignalOptions *options) {
    return (FrontEnd){
        .info = info,
        .out_rate_hz = options->out_rate_hz > 0 ? options->out_rate_hz : LIGHT_RATE_HZ,
        .nominal_hz = {NAN, NAN},
        .carriers_hz = {NAN, NAN},
        .slot_clock_hz = NAN,
        .tau_s = NAN,
        .noise_bandwidth_hz = NAN,
        .settling_s = NAN,
    };
}

bool plan_make(const Request *request, const Survey *survey, FrontEnd *front, Error *error) {
    PlainColumns plain = choose_columns(request, &survey->columns);
    front->signal = choose_signal(request, survey, &plain);
    front->slot_count = request->slots.slot_count;
    // With no fundamental to follow, the harmonic is followed as a carrier in its own right.
    front->harmonic = survey->is_at_harmonic ? 1 : size_max(request->options->harmonic, 1);
    bool is_ok = true;
    if (front->signal == SIGNAL_MULTIPLEXED) {
        plan_slots(request, survey, front);
    } else if (front->signal == SIGNAL_MODULATED) {
        is_ok = plan_lockin(request, survey, front, error);
    } else {
        is_ok = plan_plain(request, survey, &plain, front, error);
    }
    return is_ok && plan_lanes(request, front, error);
}

void plan_describe(const Request *request, const FrontEnd *front, SourceInfo *info) {
    const double *given_nm = request->options->wavelengths_nm;
    const double *usual_nm = signal_usual_nm(front->signal);
    info->signal = front->signal;
    info->wavelengths_are_assumed = given_nm[LED_RED] == 0 && info->wavelengths_nm[LED_RED] == 0;
    for (Led led = 0; led < LED_COUNT; led++) {
        info->carriers_hz[led] = isnan(front->nominal_hz[led]) ? 0 : front->nominal_hz[led];
        if (given_nm[led] > 0 || info->wavelengths_are_assumed) {
            info->wavelengths_nm[led] = given_nm[led] > 0 ? given_nm[led] : usual_nm[led];
        }
    }
    info->slots[0] = '\0';
    if (front->signal == SIGNAL_MULTIPLEXED) {
        slot_pattern_format(&request->slots, info->slots, sizeof info->slots);
    }
}
