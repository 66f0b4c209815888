#include "frontend/request.h"

#include "dsp/carrier_choice.h"
#include "dsp/poles.h"

#include <math.h>

static const Carriers USUAL_CARRIERS = {.count = 2, .hz = {500, 327}};

// Below this rate, a pulse of 220 bpm has barely two samples a beat.
static const double LOWEST_RATE_HZ = 8;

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

SignalKind request_stated_signal(const SourceInfo *info, const SignalOptions *options) {
    if (options->signal != SIGNAL_UNKNOWN) {
        return options->signal;
    }
    if (options->carriers.count > 0 || options->carriers.search_anywhere ||
        options->reference != NULL || options->harmonic > 1) {
        return SIGNAL_MODULATED;
    }
    return options->slots.slot_count > 0 ? SIGNAL_MULTIPLEXED : info->signal;
}

bool request_make(Request *request, const SourceInfo *info, const SignalOptions *options,
                  Error *error) {
    *request = (Request){
        .info = info,
        .options = options,
        .signal = request_stated_signal(info, options),
        .carriers = carriers_resolve(options->carriers, info),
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
        !slot_pattern_parse(info->slots, &request->slots, error)) {
        return fail(error, "the capture's record of its time slots is damaged: give --slots");
    }
    if (!columns_resolve(info, options, &request->columns, error)) {
        return false;
    }
    if (info->rate_hz < LOWEST_RATE_HZ) {
        return fail(error,
                    "%.3g samples a second are too few for a pulse wave: record 25 or "
                    "more, or correct the rate with --rate",
                    info->rate_hz);
    }
    if (request->carriers.search_anywhere ||
        (request->signal != SIGNAL_UNKNOWN && request->signal != SIGNAL_MODULATED) ||
        carriers_fit(request->carriers, options->harmonic, info->rate_hz,
                     options->carriers.count > 0 || options->harmonic > 1, error)) {
        return true;
    }
    // A rate too low for carriers leaves only a plain pulse wave.
    if (request->signal == SIGNAL_UNKNOWN && !options->expects_drive) {
        request->signal = SIGNAL_BASEBAND;
        return true;
    }
    return false;
}

bool request_allows(const Request *request, Led led, size_t channel) {
    const Columns *columns = &request->columns;
    size_t pinned = columns->led[led] != NO_CHANNEL ? columns->led[led] : columns->pulse;
    if (pinned != NO_CHANNEL) {
        return channel == pinned;
    }
    return channel != columns->reference || request->info->channel_count == 1;
}
