// Reads a plain pulse wave, which only needs resampling.
#include "dsp/frames.h"
#include "dsp/resampler.h"
#include "frontend/stage.h"

#include <stdlib.h>

enum { BLOCK = 256 };

typedef struct {
    Stage stage;
    const FrontEnd *front;
    Resampler *resampler;
} Baseband;

static bool process(Stage *stage, const float *frames, size_t count, FloatArray *outputs) {
    Baseband *self = (Baseband *)stage;
    size_t channel_count = self->front->info->channel_count;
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
    return resampler_finish(self->resampler,
                            self->front->duration_s - 1 / self->front->info->rate_hz, outputs);
}

static void destroy(Stage *stage) {
    resampler_destroy(((Baseband *)stage)->resampler);
    free(stage);
}

static const StageDriver DRIVER = {process, finish, destroy};

Stage *stage_baseband(const FrontEnd *front, Error *error) {
    ResamplerDesign design =
        resampler_plain(front->info->rate_hz, LIGHT_RATE_HZ, front->lane_count);
    Baseband *self = malloc(sizeof *self);
    Resampler *resampler = self != NULL ? resampler_create(&design) : NULL;
    if (resampler == NULL) {
        free(self);
        fail_memory(error);
        return NULL;
    }
    *self = (Baseband){{&DRIVER, 1}, front, resampler};
    return &self->stage;
}
