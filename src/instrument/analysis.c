#include "instrument/analysis.h"

#include "formats/reference_log.h"
#include "instrument/breath_hold.h"
#include "instrument/withholding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The light of a day takes 70 MB.
static const double LONGEST_S = 24 * 3600;

AnalysisOptions analysis_default_options(void) {
    return (AnalysisOptions){.vitals = vitals_default_options()};
}

Source *analysis_open(const char *path, const FileOptions *options, Error *error) {
    Source *source = file_open(path, options, error);
    if (source != NULL && !(source->info.rate_hz > 0)) {
        fail(error, "%s does not say its sample rate: give it with --rate HZ", path);
        source_close(source);
        return NULL;
    }
    return source;
}

SignalOptions analysis_signal_options(const AnalysisOptions *options) {
    SignalOptions signal = options->signal;
    if (options->vitals.wavelengths_are_given || options->vitals.curve.kind == CURVE_CALIBRATED) {
        memcpy(signal.wavelengths_nm, options->vitals.wavelengths_nm, sizeof signal.wavelengths_nm);
    }
    return signal;
}

VitalsOptions analysis_vitals_options(const AnalysisOptions *options, const SourceInfo *info) {
    VitalsOptions vitals = options->vitals;
    if (info->wavelengths_nm[LED_RED] > 0) {
        memcpy(vitals.wavelengths_nm, info->wavelengths_nm, sizeof vitals.wavelengths_nm);
    }
    return vitals;
}

bool analysis_load_markers(const char *path, const AnalysisOptions *options, MarkerList *markers,
                           Error *error) {
    bool is_loaded = markers_load(path, markers, error);
    bool has_hold = options->hold.end_s > options->hold.start_s;
    return (!has_hold || breath_hold_replace(markers, options->hold) || fail_memory(error)) &&
           is_loaded;
}

static bool keep_light(void *context, const FrontEnd *front, const LightBlock *block,
                       Error *error) {
    Light *light = context;
    light->start_s = light->led[0].count == 0 ? block->start_s : light->start_s;
    light->led_count = front->led_count;
    for (Led led = 0; led < front->led_count; led++) {
        if (!float_array_append(&light->led[led], block->amplitude[led], block->count)) {
            return fail_memory(error);
        }
    }
    return true;
}

// The noise where an LED should be would give an R that means nothing.
static void drop_missing_led(Light *light, const FrontEnd *front) {
    Led lone = front_end_lone_led(front);
    if (light->led_count == LED_COUNT && lone != LED_COUNT) {
        free(light->led[!lone].items);
        light->led[0] = light->led[lone];
        light->led[1] = (FloatArray){0};
        light->led_count = 1;
    }
}

// That the tones were silent at first is known only once they have come.
static void blank_late_start(Light *light, const SpanList *silences) {
    if (silences->count == 0 || silences->items[0].start_s > light->start_s) {
        return;
    }
    double count = (silences->items[0].end_s + LOCKIN_EDGE_S - light->start_s) * LIGHT_RATE_HZ;
    for (Led led = 0; led < light->led_count; led++) {
        for (size_t i = 0; i < size_min((size_t)count, light->led[led].count); i++) {
            light->led[led].items[i] = NAN;
        }
    }
}

// Returns the finished pipeline, or NULL.
static Pipeline *read_light(Analysis *analysis, Source *source, const AnalysisOptions *options,
                            Error *error) {
    const SourceInfo *info = &source->info;
    double end_s = fmin((double)info->frame_count / info->rate_hz,
                        options->signal.to_s > 0 ? options->signal.to_s : INFINITY);
    if (end_s - options->signal.from_s > LONGEST_S) {
        fail(error,
             "%s lasts %.4g hours at %g Hz, over the limit of %g: take a part with "
             "--from and --to, or correct the rate with --rate",
             analysis->path, end_s / 3600, info->rate_hz, LONGEST_S / 3600);
        return NULL;
    }
    double length_s = (double)info->frame_count / info->rate_hz;
    if (info->frame_count > 0 && options->hold.end_s > length_s) {
        fail(error, "%s ends at %.1f s, before the end of --hold: give seconds from its start",
             analysis->path, length_s);
        return NULL;
    }
    Light *light = &analysis->light;
    *light =
        (Light){.start_s = options->signal.from_s, .led_count = 1, .source_rate_hz = info->rate_hz};
    SignalOptions signal = analysis_signal_options(options);
    return pipeline_run(source, &signal, (LightSink){keep_light, light}, options->file.progress,
                        error);
}

// Copies what has to outlive the pipeline.
static bool keep_front_end(Analysis *analysis, const FrontEnd *front, Error *error) {
    analysis->info = *front->info;
    analysis->front = *front;
    analysis->front.info = &analysis->info;
    analysis->front.clipped = (SpanList){0};
    analysis->front.seen.clipped = NULL;
    analysis->front.seen.breaks.silences = analysis->front.seen.breaks.spoilt = (SpanList){0};
    analysis->light.is_detected = front->signal != SIGNAL_BASEBAND;
    drop_missing_led(&analysis->light, front);
    blank_late_start(&analysis->light, &front->seen.breaks.silences);
    for (size_t i = 0; i < front->clipped.count; i++) {
        if (!array_push(&analysis->light.clipped, front->clipped.items[i])) {
            return fail_memory(error);
        }
    }
    return true;
}

static bool analyse_light(Analysis *analysis, const Source *source, const FrontEnd *front,
                          const AnalysisOptions *options, Error *error) {
    Warnings of_reference = {.count = 0};
    Error of_markers;
    // A stray file of the markers' name is no reason to withhold the heart rate.
    bool has_markers =
        analysis_load_markers(analysis->path, options, &analysis->markers, &of_markers);
    markers_warn(&analysis->markers, &of_reference);
    Vitals *vitals = &analysis->vitals;
    analysis->options = analysis_vitals_options(options, front->info);
    if (!vitals_analyze(&analysis->light, &analysis->options, vitals, error)) {
        return false;
    }
    VitalsFacts facts = vitals_facts(vitals, &analysis->options);
    Evidence evidence = {
        .front = front,
        .vitals = &facts,
        .of_source = &source->warnings,
        .of_reference = &of_reference,
        .of_markers = has_markers ? NULL : &of_markers,
    };
    withhold_vitals(vitals, judge_spoilt(&evidence));
    bool is_ok =
        options->reference == NULL || reference_compare(options->reference, &vitals->series,
                                                        analysis->agreement, &of_reference, error);
    diagnose(&evidence, &analysis->warnings);
    return is_ok;
}

Analysis *analysis_of_source(Source *source, const char *path, const AnalysisOptions *options,
                             Error *error) {
    Analysis *analysis = calloc(1, sizeof *analysis);
    if (analysis == NULL) {
        fail_memory(error);
        return NULL;
    }
    analysis->path = path;
    Pipeline *pipeline = read_light(analysis, source, options, error);
    bool is_ok = pipeline != NULL &&
                 keep_front_end(analysis, pipeline_front_end(pipeline), error) &&
                 analyse_light(analysis, source, pipeline_front_end(pipeline), options, error);
    pipeline_destroy(pipeline);
    if (!is_ok) {
        analysis_destroy(analysis);
        return NULL;
    }
    return analysis;
}

Analysis *analysis_of_file(const char *path, const AnalysisOptions *options, Error *error) {
    Source *source = analysis_open(path, &options->file, error);
    Analysis *analysis = source != NULL ? analysis_of_source(source, path, options, error) : NULL;
    source_close(source);
    return analysis;
}

void analysis_destroy(Analysis *analysis) {
    if (analysis == NULL) {
        return;
    }
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        free(analysis->agreement[measure].items);
    }
    vitals_free(&analysis->vitals);
    light_free(&analysis->light);
    free(analysis->markers.items);
    free(analysis);
}
