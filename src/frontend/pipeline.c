#include "frontend/pipeline.h"

#include "frontend/clipping.h"
#include "frontend/delivery.h"
#include "frontend/plan.h"
#include "frontend/stage.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// A file is read in blocks of about this many samples, which stay in the processor's cache.
enum { READ_SAMPLES = 32768 };
enum { CELL_GRAIN = 32 };
// Over all channels. It bounds the memory of a cell and of the filters.
static const double MOST_SAMPLES_PER_S = 1e7;

struct Pipeline {
    SourceInfo info;
    SignalOptions options;
    Request request;
    FrontEnd front;
    Stage *stage; // NULL until the signal is understood
    Delivery delivery;
    FloatArray waiting; // frames short of a cell, or of the first glimpse
    size_t cell_length; // frames are processed this many at a time, however they arrive
    int64_t frame_count;
    ClipWatch clip_watches[SOURCE_MOST_CHANNELS];
    SpanList clipped[SOURCE_MOST_CHANNELS];
};

Pipeline *pipeline_create(const SourceInfo *info, const SignalOptions *options, LightSink sink,
                          Error *error) {
    Pipeline *pipeline = calloc(1, sizeof *pipeline);
    if (pipeline == NULL) {
        fail_memory(error);
        return NULL;
    }
    pipeline->info = *info;
    pipeline->options = *options;
    pipeline->delivery.sink = sink;
    pipeline->delivery.with_phase = options->with_phase;
    pipeline->cell_length = (size_t)ceil(CLIP_CELL_S * fmin(info->rate_hz, MOST_SAMPLES_PER_S));
    // A multiple of the vector width keeps every cell aligned.
    pipeline->cell_length -=
        pipeline->cell_length > 8 * CELL_GRAIN ? pipeline->cell_length % CELL_GRAIN : 0;
    pipeline->front = plan_blank(&pipeline->info, options);
    pipeline->front.seen.clipped = pipeline->clipped;
    if (!request_make(&pipeline->request, &pipeline->info, &pipeline->options, error)) {
        free(pipeline);
        return NULL;
    }
    return pipeline;
}

static bool understand(Pipeline *pipeline, Part *part, Error *error) {
    const Request *request = &pipeline->request;
    FrontEnd *front = &pipeline->front;
    if (pipeline->info.rate_hz * (double)pipeline->info.channel_count > MOST_SAMPLES_PER_S) {
        return fail(error,
                    "%zu channels at %g Hz are over the limit of %g samples a second: record "
                    "at a lower rate, or correct it with --rate",
                    pipeline->info.channel_count, pipeline->info.rate_hz, MOST_SAMPLES_PER_S);
    }
    Survey survey;
    if (!survey_take(&survey, request, part, error) || !plan_make(request, &survey, front, error)) {
        return false;
    }
    plan_describe(request, front, &pipeline->info);
    if (front->signal == SIGNAL_MODULATED) {
        pipeline->stage = stage_modulated(request, &survey.carriers, part, front, error);
    } else if (front->signal == SIGNAL_MULTIPLEXED) {
        pipeline->stage = stage_multiplexed(&request->slots, front, error);
    } else {
        pipeline->stage = stage_baseband(front, error);
    }
    if (pipeline->stage == NULL) {
        return false;
    }
    pipeline->delivery.signals_per_lane = pipeline->stage->outputs_per_lane;
    return true;
}

static bool is_read(const FrontEnd *front, size_t channel) {
    size_t lane = 0;
    while (lane < front->lane_count && front->lanes[lane].channel != channel) {
        lane++;
    }
    return lane < front->lane_count;
}

static bool watch_rails(Pipeline *pipeline, const float *frames, size_t count, Span span) {
    size_t channel_count = pipeline->info.channel_count;
    Extremes extremes[SOURCE_MOST_CHANNELS];
    frames_extremes(frames, channel_count, count, extremes);
    for (size_t i = 0; i < channel_count; i++) {
        if (is_read(&pipeline->front, i) &&
            clip_watch_cell(&pipeline->clip_watches[i], &pipeline->info.channels[i], extremes[i],
                            frames + i, channel_count, count,
                            pipeline->front.signal != SIGNAL_BASEBAND) &&
            !(spans_add(&pipeline->clipped[i], span, CLIP_JOIN_S) &&
              spans_add(&pipeline->front.clipped, span, CLIP_JOIN_S))) {
            return false;
        }
    }
    return true;
}

static double duration_s(const Pipeline *pipeline) {
    return (double)pipeline->frame_count / pipeline->info.rate_hz +
           pipeline->front.seen.breaks.restored_s;
}

static bool process_cell(Pipeline *pipeline, const float *frames, size_t count, Error *error) {
    FrontEnd *front = &pipeline->front;
    Span span = {.start_s = pipeline->delivery.start_s + front->duration_s};
    pipeline->frame_count += (int64_t)count;
    front->duration_s = duration_s(pipeline);
    span.end_s = pipeline->delivery.start_s + front->duration_s;
    return (watch_rails(pipeline, frames, count, span) &&
            pipeline->stage->driver->process(pipeline->stage, frames, count,
                                             pipeline->delivery.inputs)) ||
           fail_memory(error);
}

// Keeps what is left over after the last whole cell. The frames may be the waiting ones.
static bool process_cells(Pipeline *pipeline, const float *frames, size_t count, Error *error) {
    size_t channel_count = pipeline->info.channel_count;
    for (; count >= pipeline->cell_length; count -= pipeline->cell_length) {
        if (!process_cell(pipeline, frames, pipeline->cell_length, error)) {
            return false;
        }
        frames += pipeline->cell_length * channel_count;
    }
    if (!array_reserve(&pipeline->waiting, count * channel_count + 1)) {
        return fail_memory(error);
    }
    memmove(pipeline->waiting.items, frames, count * channel_count * sizeof *frames);
    pipeline->waiting.count = count * channel_count;
    return delivery_flush(&pipeline->delivery, &pipeline->front, NAN, error);
}

static size_t waiting_frames(const Pipeline *pipeline) {
    return pipeline->waiting.count / pipeline->info.channel_count;
}

static bool understand_waiting(Pipeline *pipeline, Error *error) {
    Part part = {.count = (int64_t)waiting_frames(pipeline),
                 .glimpse_length =
                     size_min(waiting_frames(pipeline), part_glimpse_length(&pipeline->info)),
                 .frames = pipeline->waiting.items};
    return understand(pipeline, &part, error);
}

bool pipeline_process(Pipeline *pipeline, const float *frames, size_t count, Error *error) {
    if (count == 0) {
        return true;
    }
    if (pipeline->stage != NULL && pipeline->waiting.count == 0) {
        return process_cells(pipeline, frames, count, error);
    }
    if (!float_array_append(&pipeline->waiting, frames, count * pipeline->info.channel_count)) {
        return fail_memory(error);
    }
    if (pipeline->stage == NULL &&
        waiting_frames(pipeline) < part_glimpse_length(&pipeline->info)) {
        return true;
    }
    return (pipeline->stage != NULL || understand_waiting(pipeline, error)) &&
           process_cells(pipeline, pipeline->waiting.items, waiting_frames(pipeline), error);
}

static bool is_too_short(const Pipeline *pipeline, int64_t frame_count) {
    return frame_count < LEAST_GLIMPSE ||
           (double)frame_count < PIPELINE_SHORTEST_S * pipeline->info.rate_hz;
}

bool pipeline_finish(Pipeline *pipeline, Error *error) {
    if (pipeline->stage == NULL && is_too_short(pipeline, (int64_t)waiting_frames(pipeline))) {
        return true;
    }
    if (pipeline->stage == NULL &&
        !(understand_waiting(pipeline, error) &&
          process_cells(pipeline, pipeline->waiting.items, waiting_frames(pipeline), error))) {
        return false;
    }
    if (pipeline->waiting.count > 0 &&
        !process_cell(pipeline, pipeline->waiting.items, waiting_frames(pipeline), error)) {
        return false;
    }
    if (!pipeline->stage->driver->finish(pipeline->stage, pipeline->delivery.inputs)) {
        return fail_memory(error);
    }
    pipeline->front.duration_s = duration_s(pipeline);
    return delivery_flush(&pipeline->delivery, &pipeline->front,
                          pipeline->front.duration_s - 1 / pipeline->info.rate_hz, error);
}

static bool take_frames(void *pipeline, const float *frames, size_t count, Error *error) {
    return pipeline_process(pipeline, frames, count, error);
}

static bool run_part(Pipeline *pipeline, Part *part, Progress progress, Error *error) {
    pipeline->delivery.start_s = (double)part->first / pipeline->info.rate_hz;
    if (is_too_short(pipeline, part->count)) {
        pipeline->front.duration_s = (double)part->count / pipeline->info.rate_hz;
        return true;
    }
    bool is_ok = part_prepare(part, error) && understand(pipeline, part, error);
    free(part->frames);
    size_t cells = READ_SAMPLES / (pipeline->cell_length * pipeline->info.channel_count);
    return is_ok &&
           part_read(part, size_max(cells, 1) * pipeline->cell_length, take_frames, pipeline,
                     progress, error) &&
           pipeline_finish(pipeline, error);
}

Pipeline *pipeline_run(Source *source, const SignalOptions *options, LightSink sink,
                       Progress progress, Error *error) {
    Part part;
    if (!part_locate(&part, source, options, error)) {
        return NULL;
    }
    Pipeline *pipeline = pipeline_create(&source->info, options, sink, error);
    if (pipeline != NULL && !run_part(pipeline, &part, progress, error)) {
        pipeline_destroy(pipeline);
        return NULL;
    }
    return pipeline;
}

void pipeline_set_tau(Pipeline *pipeline, double tau_s) {
    plan_set_tau(&pipeline->front, tau_s);
}

const FrontEnd *pipeline_front_end(const Pipeline *pipeline) {
    return &pipeline->front;
}

Led front_end_lone_led(const FrontEnd *front) {
    bool has_red = isfinite(front->carriers_hz[LED_RED]);
    bool has_ir = isfinite(front->carriers_hz[LED_IR]);
    return front->led_count < LED_COUNT || has_red == has_ir ? LED_COUNT
           : has_red                                         ? LED_RED
                                                             : LED_IR;
}

void pipeline_destroy(Pipeline *pipeline) {
    if (pipeline == NULL) {
        return;
    }
    if (pipeline->stage != NULL) {
        pipeline->stage->driver->destroy(pipeline->stage);
    }
    for (size_t i = 0; i < pipeline->info.channel_count; i++) {
        free(pipeline->clipped[i].items);
    }
    delivery_free(&pipeline->delivery);
    free(pipeline->front.clipped.items);
    free(pipeline->waiting.items);
    free(pipeline);
}
