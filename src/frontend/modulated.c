// Reads modulated LEDs with the lock-in, and keeps searching for any carrier that is not locked.
#include "frontend/stage.h"
#include "frontend/stray_lines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The lock-in needs this long to lock on what the survey has found.
static const double WATCH_FROM_S = 3;

typedef struct {
    Stage stage;
    const Request *request;
    FrontEnd *front;
    Lockin *lockin;
    CarrierSurvey survey;
    Spectrum *spectrum;
    float *glimpse;
    size_t glimpse_length, filled;
    size_t splices_before; // the glimpse
    bool is_live;
    StrayLines *strays; // NULL where they are left in
} Modulated;

static void update_carriers(Modulated *self) {
    for (Led led = 0; led < self->front->led_count; led++) {
        double followed_hz = lockin_carrier_hz(self->lockin, led);
        double seen_hz = self->survey.sightings[led].frequency_hz;
        // The tracker would also lock on a lamp's harmonic, which the survey tells from an LED.
        self->front->carriers_hz[led] = seen_hz == 0         ? NAN
                                        : isnan(followed_hz) ? seen_hz
                                                             : followed_hz;
        self->front->seen.is_flashing |= self->survey.sightings[led].is_flashing;
        self->front->seen.lamps[led] = self->survey.sightings[led].lamp;
        self->front->seen.lamp_shares[led] =
            self->survey.sightings[led].lamp.amplitude / self->survey.sightings[led].amplitude;
    }
    memcpy(self->front->seen.clear_hz, self->survey.clear_hz, sizeof self->survey.clear_hz);
    if (lockin_mender(self->lockin) != NULL) {
        self->front->seen.breaks = *mender_breaks(lockin_mender(self->lockin));
    }
}

// A file's survey has seen all of it.
static bool awaits_finger(const Modulated *self, Led led) {
    return self->is_live && self->survey.sightings[led].awaits_finger;
}

static void search_again(Modulated *self) {
    bool has_every_channel = self->request->options->all_channels;
    // A splice in the glimpse moves its lines.
    bool is_spliced = self->front->seen.breaks.splice_count > self->splices_before;
    CarrierSurvey fresh = {.nominal = self->survey.nominal};
    memcpy(fresh.clear_hz, self->survey.clear_hz, sizeof fresh.clear_hz);
    survey_glimpse(&fresh, self->request, self->spectrum, self->glimpse);
    memcpy(self->survey.clear_hz, fresh.clear_hz, sizeof fresh.clear_hz);
    for (Led led = 0; led < self->front->led_count; led++) {
        const Sighting *sighting = &fresh.sightings[led];
        bool is_new = self->survey.sightings[led].frequency_hz == 0;
        if (sighting->frequency_hz == 0) {
            continue;
        }
        if (is_new || !(is_spliced || lockin_is_locked(self->lockin, led))) {
            lockin_suggest(self->lockin, led, sighting->frequency_hz,
                           is_new ? 0 : sighting->doubt_hz);
        }
        if (!is_new && !(awaits_finger(self, led) && sighting->still_channel > 0)) {
            self->survey.sightings[led].awaits_finger &= sighting->awaits_finger;
            continue;
        }
        self->survey.sightings[led] = *sighting;
        Observations *seen = &self->front->seen;
        seen->still_channel = size_max(seen->still_channel, sighting->still_channel);
        seen->mixing_share = fmax(seen->mixing_share, fresh.mixing_share[sighting->channel]);
        if (self->request->columns.reference == NO_CHANNEL) {
            lockin_move(self->lockin, led, sighting->channel, !has_every_channel);
            self->front->lanes[led].channel =
                has_every_channel ? self->front->lanes[led].channel : sighting->channel;
        }
    }
}

static bool are_all_settled(const Modulated *self) {
    for (Led led = 0; led < self->front->led_count; led++) {
        if (!lockin_is_locked(self->lockin, led) || self->survey.sightings[led].frequency_hz == 0 ||
            awaits_finger(self, led)) {
            return false;
        }
    }
    return true;
}

static bool watch(Modulated *self, const float *frames, size_t count) {
    const SourceInfo *info = self->front->info;
    if (are_all_settled(self) || self->front->duration_s < WATCH_FROM_S) {
        self->filled = 0;
        return true;
    }
    if (self->spectrum == NULL) {
        self->spectrum = spectrum_create(self->glimpse_length, info->rate_hz);
        self->glimpse = malloc(self->glimpse_length * info->channel_count * sizeof *frames);
    }
    if (self->spectrum == NULL || self->glimpse == NULL) {
        return false;
    }
    self->splices_before =
        self->filled == 0 ? self->front->seen.breaks.splice_count : self->splices_before;
    size_t taken = size_min(count, self->glimpse_length - self->filled);
    memcpy(self->glimpse + self->filled * info->channel_count, frames,
           taken * info->channel_count * sizeof *frames);
    self->filled += taken;
    if (self->filled == self->glimpse_length) {
        search_again(self);
        self->filled = 0;
    }
    return true;
}

static FloatArray *lockin_outputs(Modulated *self, FloatArray *outputs) {
    return self->strays != NULL ? stray_lines_inputs(self->strays) : outputs;
}

static bool hand_on(Modulated *self, bool is_last, FloatArray *outputs) {
    Mender *mender = lockin_mender(self->lockin);
    if (self->strays != NULL) {
        return stray_lines_process(self->strays, mender, self->front, is_last, outputs);
    }
    for (Led led = 0; mender != NULL && led < LED_COUNT; led++) {
        mender_steering(mender, led)->count = 0;
    }
    return true;
}

static bool process(Stage *stage, const float *frames, size_t count, FloatArray *outputs) {
    Modulated *self = (Modulated *)stage;
    lockin_set_tau(self->lockin, self->front->tau_s);
    bool is_ok = lockin_process(self->lockin, frames, count, lockin_outputs(self, outputs)) &&
                 hand_on(self, false, outputs) && watch(self, frames, count);
    update_carriers(self);
    return is_ok;
}

static bool finish(Stage *stage, FloatArray *outputs) {
    Modulated *self = (Modulated *)stage;
    bool is_ok =
        lockin_finish(self->lockin, lockin_outputs(self, outputs)) && hand_on(self, true, outputs);
    update_carriers(self);
    return is_ok;
}

static void destroy(Stage *stage) {
    Modulated *self = (Modulated *)stage;
    lockin_destroy(self->lockin);
    stray_lines_destroy(self->strays);
    spectrum_destroy(self->spectrum);
    free(self->glimpse);
    free(self);
}

static const StageDriver DRIVER = {process, finish, destroy};

// A carrier that is not there yet will be off its nominal by as much as the other one is.
static double starting_hz(const CarrierSurvey *survey, Led led) {
    const Sighting *other = &survey->sightings[!led];
    if (survey->sightings[led].frequency_hz > 0) {
        return survey->sightings[led].frequency_hz;
    }
    return survey->nominal.hz[led] *
           (other->frequency_hz > 0 ? other->frequency_hz / survey->nominal.hz[!led] : 1);
}

Stage *stage_modulated(const Request *request, const CarrierSurvey *survey, const Part *part,
                       FrontEnd *front, Error *error) {
    const SourceInfo *info = front->info;
    LockinDesign design = {
        .rate_hz = info->rate_hz,
        .channel_count = info->channel_count,
        .led_count = front->led_count,
        .is_guide_reference = request->columns.reference != NO_CHANNEL,
        .harmonic = front->harmonic,
        .lane_count = front->lane_count,
        .order = front->order,
        .tau_s = front->tau_s,
        .start_s = (double)part->first / info->rate_hz,
    };
    // A recorded reference jumps with the signal, and a harmonic by another angle than its guide.
    Repairs repairs =
        design.is_guide_reference || design.harmonic > 1 ? REPAIRS_NONE : request->options->repairs;
    design.mends_breaks = repairs != REPAIRS_NONE;
    memcpy(design.lanes, front->lanes, sizeof design.lanes);
    for (Led led = 0; led < front->led_count; led++) {
        design.carriers_hz[led] = starting_hz(survey, led);
        design.guide_channel[led] = survey->sightings[led].guide;
    }
    Modulated *self = malloc(sizeof *self);
    Lockin *lockin = self != NULL ? lockin_create(&design) : NULL;
    if (lockin == NULL) {
        free(self);
        fail_memory(error);
        return NULL;
    }
    *self = (Modulated){{&DRIVER, 2},
                        request,
                        front,
                        lockin,
                        *survey,
                        .glimpse_length = part_glimpse_length(info),
                        .is_live = part->source == NULL};
    self->strays =
        repairs == REPAIRS_ALL ? stray_lines_create(front->lane_count, !self->is_live) : NULL;
    if (repairs == REPAIRS_ALL && self->strays == NULL) {
        destroy(&self->stage);
        fail_memory(error);
        return NULL;
    }
    update_carriers(self);
    return &self->stage;
}
