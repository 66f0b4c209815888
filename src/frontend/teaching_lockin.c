#include "frontend/teaching_lockin.h"

#include "dsp/teaching.h"
#include "frontend/plan.h"

#include <stdlib.h>

enum { BLOCK = 256 };

typedef struct {
    LightSink sink;
    const FrontEnd *front;
    size_t channel_count;
    int64_t frame;
    TeachingLockin lockins[MOST_LANES];
    float amplitude[MOST_LANES][BLOCK], x[MOST_LANES][BLOCK], y[MOST_LANES][BLOCK];
} Lab;

static bool take_frames(void *context, const float *frames, size_t count, Error *error) {
    Lab *lab = context;
    LightBlock block = {.start_s = (double)lab->frame / lab->front->out_rate_hz, .count = count};
    for (size_t lane = 0; lane < lab->front->lane_count; lane++) {
        const float *samples = frames + lab->front->lanes[lane].channel;
        for (size_t i = 0; i < count; i++) {
            double complex value =
                teaching_step(&lab->lockins[lane], samples[i * lab->channel_count]);
            lab->amplitude[lane][i] = (float)cabs(value);
            lab->x[lane][i] = (float)creal(value);
            lab->y[lane][i] = (float)cimag(value);
        }
        block.amplitude[lane] = lab->amplitude[lane];
        block.x[lane] = lab->x[lane];
        block.y[lane] = lab->y[lane];
    }
    lab->frame += (int64_t)count;
    return lab->sink.take(lab->sink.context, lab->front, &block, error);
}

// The carriers stay nominal, but each LED is still read from the channel where it is strongest.
static bool choose_lanes(Part *part, const SignalOptions *asked, FrontEnd *front, Error *error) {
    SignalOptions options = *asked;
    options.signal = SIGNAL_MODULATED;
    const SourceInfo *info = &part->source->info;
    Request request;
    Survey survey;
    bool is_ok = request_make(&request, info, &options, error) && part_prepare(part, error) &&
                 survey_take(&survey, &request, part, error) &&
                 plan_make(&request, &survey, front, error);
    free(part->frames);
    part->frames = NULL;
    front->out_rate_hz = info->rate_hz;
    return is_ok;
}

bool teaching_lockin_run(Source *source, const SignalOptions *options, LightSink sink,
                         FrontEnd *front, Progress progress, Error *error) {
    double rate_hz = source->info.rate_hz;
    Part part;
    *front = plan_blank(&source->info, options);
    if (!part_locate(&part, source, options, error) ||
        !choose_lanes(&part, options, front, error)) {
        return false;
    }
    double alpha = options->alpha > 0 ? options->alpha : 1 / (front->tau_s * rate_hz);
    if (alpha > 1) {
        return fail_usage(error, "--tau %g is under one sample: give %g or more", front->tau_s,
                          1 / rate_hz);
    }
    Lab *lab = malloc(sizeof *lab);
    if (lab == NULL) {
        return fail_memory(error);
    }
    lab->sink = sink;
    lab->front = front;
    lab->channel_count = source->info.channel_count;
    lab->frame = part.first;
    for (size_t lane = 0; lane < front->lane_count; lane++) {
        double frequency_hz = front->nominal_hz[front->lanes[lane].led] * (double)front->harmonic;
        lab->lockins[lane] = (TeachingLockin){frequency_hz / rate_hz, alpha, .order = front->order};
    }
    bool is_ok = part_read(&part, BLOCK, take_frames, lab, progress, error);
    free(lab);
    return is_ok;
}
