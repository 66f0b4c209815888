// Reads time-multiplexed LEDs, with a slot decoder for each channel.
#include "frontend/stage.h"

#include <stdlib.h>

typedef struct {
    Stage stage;
    FrontEnd *front;
    size_t decoder_count, clearest;
    SlotDecoder *decoders[MOST_LANES / LED_COUNT];
} Multiplexed;

static bool process(Stage *stage, const float *frames, size_t count, FloatArray *outputs) {
    Multiplexed *self = (Multiplexed *)stage;
    for (size_t i = 0; i < self->decoder_count; i++) {
        if (!slot_decoder_process(
                self->decoders[i], frames + self->front->lanes[LED_COUNT * i].channel,
                self->front->info->channel_count, count, outputs + LED_COUNT * i)) {
            return false;
        }
    }
    self->front->slot_clock_hz = slot_decoder_clock_hz(self->decoders[self->clearest]);
    self->front->seen.blind_mains_hz = slot_decoder_blind_mains_hz(self->decoders[self->clearest]);
    return true;
}

static bool finish(Stage *stage, FloatArray *outputs) {
    Multiplexed *self = (Multiplexed *)stage;
    for (size_t i = 0; i < self->decoder_count; i++) {
        if (!slot_decoder_finish(self->decoders[i], outputs + LED_COUNT * i)) {
            return false;
        }
    }
    return true;
}

static void destroy(Stage *stage) {
    Multiplexed *self = (Multiplexed *)stage;
    for (size_t i = 0; i < self->decoder_count; i++) {
        slot_decoder_destroy(self->decoders[i]);
    }
    free(self);
}

static const StageDriver DRIVER = {process, finish, destroy};

Stage *stage_multiplexed(const SlotPattern *slots, FrontEnd *front, Error *error) {
    Multiplexed *self = malloc(sizeof *self);
    if (self == NULL) {
        fail_memory(error);
        return NULL;
    }
    *self = (Multiplexed){{&DRIVER, 1}, front, .decoder_count = front->lane_count / LED_COUNT};
    self->clearest = self->decoder_count > 1 ? front->seen.best_channel[LED_RED] : 0;
    for (size_t i = 0; i < self->decoder_count; i++) {
        self->decoders[i] = slot_decoder_create(slots, front->info->rate_hz, error);
        if (self->decoders[i] == NULL) {
            destroy(&self->stage);
            return NULL;
        }
    }
    return &self->stage;
}
