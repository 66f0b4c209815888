#include "support/unit.h"

#include "instrument/diagnosis/diagnosis.h"
#include "support/signals.h"

#include <stdlib.h>

typedef struct {
    Source source;
    Formula *formula;
    int64_t frame;
} FormulaSource;

static ReadStatus formula_read(Source *source, float *frames, size_t most, size_t *count,
                               Error *error) {
    (void)error;
    FormulaSource *self = (FormulaSource *)source;
    for (*count = 0; *count < most && self->frame < source->info.frame_count;
         ++*count, self->frame++) {
        for (size_t channel = 0; channel < source->info.channel_count; channel++) {
            *frames++ = (float)self->formula((double)self->frame / source->info.rate_hz, channel);
        }
    }
    return *count > 0 ? READ_MORE : READ_END;
}

static bool formula_seek(Source *source, int64_t frame, Error *error) {
    (void)error;
    ((FormulaSource *)source)->frame = frame;
    return true;
}

static void formula_close(Source *source) {
    free(source);
}

Source *formula_source(Formula *formula, size_t channel_count, double rate_hz, double duration_s) {
    static const SourceDriver DRIVER = {formula_read, formula_seek, formula_close};
    FormulaSource *self = calloc(1, sizeof *self);
    if (self == NULL) {
        abort();
    }
    source_init(&self->source, &DRIVER, channel_count);
    self->formula = formula;
    self->source.info.rate_hz = rate_hz;
    self->source.info.frame_count = llround(duration_s * rate_hz);
    return &self->source;
}

static bool keep(void *context, const FrontEnd *front, const LightBlock *block, Error *error) {
    (void)error;
    Delivered *delivered = context;
    delivered->start_s = delivered->count == 0 ? block->start_s : delivered->start_s;
    assert_near(block->start_s, delivered->start_s + (double)delivered->count / front->out_rate_hz,
                1e-9);
    delivered->count += block->count;
    delivered->front = *front;
    for (size_t lane = 0; lane < size_min(front->lane_count, COUNT_OF(delivered->x)); lane++) {
        assert_true(
            float_array_append(&delivered->amplitude[lane], block->amplitude[lane], block->count));
        if (block->x[lane] != NULL) {
            assert_true(float_array_append(&delivered->x[lane], block->x[lane], block->count));
            assert_true(float_array_append(&delivered->y[lane], block->y[lane], block->count));
        }
    }
    return true;
}

LightSink delivered_sink(Delivered *delivered) {
    *delivered = (Delivered){0};
    return (LightSink){keep, delivered};
}

void deliver(Source *source, SignalOptions options, Delivered *delivered) {
    Error error = {0};
    Pipeline *pipeline =
        pipeline_run(source, &options, delivered_sink(delivered), (Progress){0}, &error);
    assert_string_equal(pipeline != NULL ? "" : error.message, "");
    delivered->front = *pipeline_front_end(pipeline);
    delivered->front.clipped = (SpanList){0};
    diagnose(&(Evidence){.front = pipeline_front_end(pipeline)}, &delivered->warnings);
    pipeline_destroy(pipeline);
    source_close(source);
}

double worst_error(const Delivered *delivered, const FloatArray *values, double wanted,
                   double from_s, double to_s) {
    double worst = NAN;
    for (size_t i = 0; i < values->count; i++) {
        double time_s = delivered->start_s + (double)i / delivered->front.out_rate_hz;
        if (time_s >= from_s && time_s <= to_s) {
            if (isnan(values->items[i])) {
                return NAN;
            }
            worst = fmax(worst, fabs(values->items[i] - wanted));
        }
    }
    return worst;
}

void delivered_free(Delivered *delivered) {
    for (size_t lane = 0; lane < COUNT_OF(delivered->x); lane++) {
        free(delivered->amplitude[lane].items);
        free(delivered->x[lane].items);
        free(delivered->y[lane].items);
    }
}
