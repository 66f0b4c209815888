#include "frontend/plan.h"

#include "dsp/carrier_choice.h"
#include "dsp/poles.h"
#include "frontend/pulse_columns.h"

#include <math.h>

static const Carriers USUAL_CARRIERS = {.count = 2, .hz = {500, 327}};

// Under this a pulse of 220 bpm has not even two samples a beat.
static const double LOWEST_RATE_HZ = 8;
// Two tones from one sound card are off by the same share, to this.
static const double SAME_CLOCK_SHARE = 0.001;

Carriers carriers_resolve(Carriers asked, const SourceInfo *info) {
    Carriers carriers = asked.count > 0 ? asked : USUAL_CARRIERS;
    if (asked.count == 0 && info != NULL && info->carriers_hz[LED_RED] > 0) {
        carriers = (Carriers){.count = info->carriers_hz[LED_IR] > 0 ? 2 : 1,
                              .hz = {info->carriers_hz[LED_RED], info->carriers_hz[LED_IR]}};
    }
    carriers.search_anywhere = asked.search_anywhere;
    return carriers;
}

bool carriers_fit(Carriers carriers, size_t harmonic, double rate_hz, bool were_asked,
                  Error *error) {
    for (size_t i = 0; i < carriers.count; i++) {
        double frequency_hz = carriers.hz[i] * (double)size_max(harmonic, 1);
        if (frequency_hz > carrier_limit_hz(rate_hz)) {
            error_set(
                error, were_asked,
                "%g Hz is too high for %g samples a second, whose Nyquist frequency is %g Hz: "
                "sample faster, or use lower --carriers (a plain pulse wave has none)",
                frequency_hz, rate_hz, rate_hz / 2);
            return false;
        }
        if (carriers.hz[i] < CARRIER_CLEARANCE_HZ) {
            return fail_usage(error,
                              "a carrier of %g Hz cannot be told from steady light: use "
                              "%g Hz or more",
                              carriers.hz[i], CARRIER_CLEARANCE_HZ);
        }
    }
    if (carriers.count == 2 && fabs(carriers.hz[0] - carriers.hz[1]) < CARRIER_CLEARANCE_HZ) {
        return fail_usage(error,
                          "carriers of %g and %g Hz cannot be told apart: keep them %g Hz "
                          "or more from each other",
                          carriers.hz[0], carriers.hz[1], CARRIER_CLEARANCE_HZ);
    }
    return true;
}

SignalKind plan_stated_signal(const SourceInfo *info, const SignalOptions *options) {
    if (options->signal != SIGNAL_UNKNOWN) {
        return options->signal;
    }
    if (options->carriers.count > 0 || options->carriers.search_anywhere ||
        options->reference != NULL || options->harmonic > 1) {
        return SIGNAL_MODULATED;
    }
    return options->slots.slot_count > 0 ? SIGNAL_MULTIPLEXED : info->signal;
}

bool plan_begin(Plan *plan, const SourceInfo *info, const SignalOptions *options, Error *error) {
    *plan = (Plan){
        .signal = plan_stated_signal(info, options),
        .survey = {.info = info, .nominal = carriers_resolve(options->carriers, info)},
        .led_count = 1,
        .harmonic = size_max(options->harmonic, 1),
        .slots = options->slots.slot_count > 0 ? options->slots : slot_pattern_default(),
    };
    if (options->tau_s > 0 && options->alpha > 0) {
        return fail_usage(error, "--alpha and --tau both set the time constant: give only one");
    }
    if (options->alpha > 0 && options->alpha * info->rate_hz < 1 / POLES_LONGEST_TAU_S) {
        return fail_usage(error, "--alpha %g makes a time constant of over %g s: give a larger one",
                          options->alpha, POLES_LONGEST_TAU_S);
    }
    if (options->slots.slot_count == 0 && info->slots[0] != '\0' &&
        !slot_pattern_parse(info->slots, &plan->slots, error)) {
        return fail(error, "the capture's record of its time slots is damaged: give --slots");
    }
    if (!columns_resolve(info, options, &plan->survey.columns, error)) {
        return false;
    }
    if (info->rate_hz < LOWEST_RATE_HZ) {
        return fail(error,
                    "%.3g samples a second are too few for a pulse wave: record 25 or "
                    "more, or correct the rate with --rate",
                    info->rate_hz);
    }
    if (plan->survey.nominal.search_anywhere ||
        (plan->signal != SIGNAL_UNKNOWN && plan->signal != SIGNAL_MODULATED) ||
        carriers_fit(plan->survey.nominal, options->harmonic, info->rate_hz,
                     options->carriers.count > 0 || options->harmonic > 1, error)) {
        return true;
    }
    if (plan->signal == SIGNAL_UNKNOWN && !options->expects_drive) {
        plan->signal = SIGNAL_BASEBAND;
        return true;
    }
    return false;
}

static size_t seen_count(const Survey *survey) {
    return (size_t)(survey->sightings[LED_RED].frequency_hz > 0) +
           (size_t)(survey->sightings[LED_IR].frequency_hz > 0);
}

// Time slots have a harmonic near one carrier or the other, but not near both in this way.
static bool has_carrier_pair(const Survey *survey) {
    return seen_count(survey) == 2 &&
           fabs(survey->sightings[LED_RED].frequency_hz / survey->nominal.hz[LED_RED] -
                survey->sightings[LED_IR].frequency_hz / survey->nominal.hz[LED_IR]) <
               SAME_CLOCK_SHARE;
}

static bool look_for_carriers(Plan *plan, const SignalOptions *options, Part *part,
                              Spectrum *spectrum, Error *error) {
    Survey *survey = &plan->survey;
    bool is_anywhere = survey->nominal.search_anywhere;
    if (!is_anywhere && !survey_carriers(survey, part, spectrum, error)) {
        return false;
    }
    // With no fundamental to follow, the harmonic is followed as a carrier in its own right.
    if (!is_anywhere && options->reference == NULL && plan->harmonic > 1 &&
        seen_count(survey) == 0) {
        survey->nominal.hz[LED_RED] *= (double)plan->harmonic;
        survey->nominal.hz[LED_IR] *= (double)plan->harmonic;
        plan->harmonic = 1;
        return survey_carriers(survey, part, spectrum, error);
    }
    // A recorded reference says itself which frequency is meant.
    bool asks_reference = options->reference != NULL && options->carriers.count == 0;
    if (!asks_reference && seen_count(survey) == survey->nominal.count) {
        return true;
    }
    is_anywhere |= asks_reference;
    if (!survey_anywhere(survey, part, spectrum, !is_anywhere, &plan->elsewhere, error)) {
        return false;
    }
    if (!is_anywhere) {
        return true;
    }
    if (plan->elsewhere.count > 0 && !(plan->elsewhere.count == 2 && has_carrier_pair(survey))) {
        survey->nominal = plan->elsewhere;
    }
    plan->elsewhere.count = 0;
    return carriers_fit(survey->nominal, options->harmonic, survey->info->rate_hz, false, error) &&
           survey_carriers(survey, part, spectrum, error);
}

static bool look_for_slots(Plan *plan, Part *part, Error *error) {
    const Columns *columns = &plan->survey.columns;
    size_t channel = NO_CHANNEL;
    if (!survey_slots(&plan->survey, part, &plan->slots, &channel, error)) {
        return false;
    }
    if (channel != NO_CHANNEL || plan->signal == SIGNAL_MULTIPLEXED) {
        channel = channel != NO_CHANNEL ? channel : size_min(columns->led[LED_RED], columns->pulse);
        plan->signal = SIGNAL_MULTIPLEXED;
        plan->led_count = LED_COUNT;
        plan->channel[LED_RED] = plan->channel[LED_IR] = channel != NO_CHANNEL ? channel : 0;
    }
    return true;
}

// Where nothing is evident, the likeliest story at a rate for carriers is that the LEDs were off.
static bool look_for_pulse(Plan *plan, Part *part, Error *error) {
    PulseColumns chosen;
    Warnings guesses = {.count = 0};
    if (!pulse_columns_choose(plan->survey.info, &plan->survey.columns, part, &chosen, &guesses,
                              error)) {
        return false;
    }
    if (plan->signal == SIGNAL_UNKNOWN && chosen.is_evident && guesses.count > 0) {
        warnings_add(&plan->warnings, WARNING_AMBIGUOUS,
                     "there are no carriers, so this was taken for a plain pulse wave, but room "
                     "light through a finger beats too: check that the drive is playing, or give "
                     "--signal baseband");
    }
    if (plan->signal == SIGNAL_BASEBAND || chosen.is_evident) {
        plan->signal = SIGNAL_BASEBAND;
        plan->led_count = chosen.count;
        plan->channel[LED_RED] = chosen.channel[LED_RED];
        plan->channel[LED_IR] = chosen.channel[LED_IR];
        warnings_merge(&plan->warnings, &guesses);
    }
    return true;
}

bool plan_complete(Plan *plan, const SignalOptions *options, Part *part, Error *error) {
    Survey *survey = &plan->survey;
    if (plan->signal == SIGNAL_UNKNOWN || plan->signal == SIGNAL_MODULATED) {
        Spectrum *spectrum = spectrum_create(part->glimpse_length, survey->info->rate_hz);
        bool is_ok = spectrum != NULL ? look_for_carriers(plan, options, part, spectrum, error)
                                      : fail_memory(error);
        spectrum_destroy(spectrum);
        if (!is_ok) {
            return false;
        }
    }
    if ((plan->signal == SIGNAL_MULTIPLEXED ||
         (plan->signal == SIGNAL_UNKNOWN && !has_carrier_pair(survey))) &&
        !look_for_slots(plan, part, error)) {
        return false;
    }
    bool may_be_plain = plan->signal == SIGNAL_UNKNOWN && !options->expects_drive &&
                        !has_carrier_pair(survey) && !survey->sightings[LED_RED].is_bright &&
                        !survey->sightings[LED_IR].is_bright && plan->elsewhere.count == 0;
    plan->may_be_stray = may_be_plain && seen_count(survey) > 0;
    if ((plan->signal == SIGNAL_BASEBAND || (may_be_plain && !plan->may_be_stray)) &&
        !look_for_pulse(plan, part, error)) {
        return false;
    }
    if (plan->signal == SIGNAL_UNKNOWN && !has_carrier_pair(survey)) {
        plan->comb_hz = fmax(survey->sightings[LED_RED].comb_hz, survey->sightings[LED_IR].comb_hz);
    }
    if (plan->signal == SIGNAL_UNKNOWN || plan->signal == SIGNAL_MODULATED) {
        plan->signal = SIGNAL_MODULATED;
        plan->led_count = survey->nominal.count;
        // A carrier that faint shows no pulse, so only a bare lock-in has use for it.
        if (options->expects_drive && part->source != NULL && !survey_faint(survey, part, error)) {
            return false;
        }
        for (Led led = 0; led < plan->led_count; led++) {
            plan->channel[led] = survey->sightings[led].channel;
        }
    }
    return true;
}

static void describe_lockin(const Plan *plan, const SignalOptions *options, FrontEnd *front) {
    for (Led led = 0; led < plan->led_count; led++) {
        front->nominal_hz[led] = plan->survey.nominal.hz[led];
        front->mixing_share =
            fmax(front->mixing_share,
                 plan->comb_hz > 0 ? 0 : plan->survey.mixing_share[plan->channel[led]]);
    }
    front->order = options->order > 0 ? options->order : POLES_DEFAULT_ORDER;
    front->tau_s = options->alpha > 0   ? 1 / (options->alpha * plan->survey.info->rate_hz)
                   : options->tau_s > 0 ? options->tau_s
                                        : POLES_DEFAULT_TAU_S;
    front->noise_bandwidth_hz = poles_noise_bandwidth_hz(front->order, front->tau_s);
    front->settling_s = poles_settling_s(front->order, front->tau_s);
}

bool plan_describe(const Plan *plan, const SignalOptions *options, FrontEnd *front, Error *error) {
    bool has_every_channel = options->all_channels && plan->signal != SIGNAL_BASEBAND;
    size_t lane_count =
        plan->led_count * (has_every_channel ? plan->survey.info->channel_count : 1);
    if (lane_count > MOST_LANES) {
        return fail_usage(error, "--all takes up to %d channels: choose with --red and --ir",
                          MOST_LANES / LED_COUNT);
    }
    front->signal = plan->signal;
    front->led_count = plan->led_count;
    front->lane_count = lane_count;
    front->slot_count = plan->slots.slot_count;
    front->harmonic = plan->harmonic;
    front->may_be_stray = plan->may_be_stray;
    for (size_t i = 0; i < lane_count; i++) {
        Led led = (Led)(i % plan->led_count);
        front->lanes[i] = (Lane){led, has_every_channel ? i / plan->led_count : plan->channel[led]};
    }
    if (plan->signal == SIGNAL_MODULATED) {
        describe_lockin(plan, options, front);
    }
    return true;
}
