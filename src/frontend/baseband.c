// A plain pulse wave only has its rate changed.
#include "dsp/frames.h"
#include "dsp/resampler.h"
#include "frontend/stage.h"

#include <stdlib.h>

enum { BLOCK = 256 };

typedef struct {
    Stage stage;
    const FrontEnd *front;
    const SourceInfo *info;
    Resampler *resampler;
} Baseband;

static bool process(Stage *stage, const float *frames, size_t count, FloatArray *outputs) {
    Baseband *self = (Baseband *)stage;
    size_t channel_count = self->info->channel_count;
    float samples[MOST_LANES][BLOCK];
    const float *signals[MOST_LANES];
    for (size_t done = 0; done < count; done += BLOCK) {
        size_t taken = size_min(BLOCK, count - done);
        for (size_t i = 0; i < self->front->lane_count; i++) {
            frames_take_channel(frames + done * channel_count, channel_count,
                                self->front->lanes[i].channel, taken, samples[i]);
            signals[i] = samples[i];
        }
        if (!resampler_process(self->resampler, signals, taken, outputs)) {
            return false;
        }
    }
    return true;
}

static bool finish(Stage *stage, FloatArray *outputs) {
    Baseband *self = (Baseband *)stage;
    return resampler_finish(self->resampler, self->front->duration_s - 1 / self->info->rate_hz,
                            outputs);
}

static void destroy(Stage *stage) {
    resampler_destroy(((Baseband *)stage)->resampler);
    free(stage);
}

static const StageDriver DRIVER = {process, finish, destroy};

Stage *stage_baseband(const Plan *plan, const FrontEnd *front, Error *error) {
    const SourceInfo *info = plan->survey.info;
    ResamplerDesign design = resampler_plain(info->rate_hz, LIGHT_RATE_HZ, front->lane_count);
    Baseband *self = malloc(sizeof *self);
    Resampler *resampler = self != NULL ? resampler_create(&design) : NULL;
    if (resampler == NULL) {
        free(self);
        fail_memory(error);
        return NULL;
    }
    *self = (Baseband){{&DRIVER, 1}, front, info, resampler};
    return &self->stage;
}
