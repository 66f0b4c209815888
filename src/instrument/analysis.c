#include "instrument/analysis.h"

#include "formats/reference_log.h"
#include "frontend/notices.h"

#include <math.h>
#include <stdlib.h>

// The light of a day takes 70 MB.
static const double LONGEST_S = 24 * 3600;
// The red LED of the bench that this program drives. Ready-made sensors have 660 nm.
static const double BENCH_RED_NM = 624;

// An amplifier that mixes the carriers by more than this moves R by several percent.
static const double HARMLESS_MIXING_SHARE = 0.01;
// The same light in both carriers gives an R of 1, which noise moves by up to this.
static const double MONO_RATIO_REACH = 0.07;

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

VitalsOptions analysis_vitals_options(const AnalysisOptions *options, SignalKind signal) {
    VitalsOptions vitals = options->vitals;
    if (signal == SIGNAL_MODULATED && !vitals.wavelengths_are_given &&
        vitals.curve.kind != CURVE_CALIBRATED) {
        vitals.wavelengths_nm[LED_RED] = BENCH_RED_NM;
    }
    return vitals;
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

static bool read_light(Analysis *analysis, Source *source, const AnalysisOptions *options,
                       Error *error) {
    const SourceInfo *info = &source->info;
    double end_s = fmin((double)info->frame_count / info->rate_hz,
                        options->signal.to_s > 0 ? options->signal.to_s : INFINITY);
    if (end_s - options->signal.from_s > LONGEST_S) {
        return fail(error,
                    "%s lasts %.4g hours at %g Hz, over the limit of %g: take a part with "
                    "--from and --to, or correct the rate with --rate",
                    analysis->path, end_s / 3600, info->rate_hz, LONGEST_S / 3600);
    }
    Light *light = &analysis->light;
    *light =
        (Light){.start_s = options->signal.from_s, .led_count = 1, .source_rate_hz = info->rate_hz};
    Pipeline *pipeline = pipeline_run(source, &options->signal, (LightSink){keep_light, light},
                                      options->file.progress, error);
    if (pipeline == NULL) {
        return false;
    }
    analysis->front = *pipeline_front_end(pipeline);
    for (size_t i = 0; i < source->warnings.count; i++) {
        const Warning *warning = &source->warnings.items[i];
        // The vitals tell of gaps themselves, and only of those in the part that is read.
        if (warning->code != WARNING_GAP) {
            warnings_add(&analysis->warnings, warning->code, "%s", warning->message);
        }
    }
    pipeline_warn(pipeline, &analysis->warnings);
    bool is_ok = true;
    for (size_t i = 0; is_ok && i < analysis->front.clipped.count; i++) {
        is_ok = array_push(&light->clipped, analysis->front.clipped.items[i]);
    }
    analysis->front.clipped = (SpanList){0};
    pipeline_destroy(pipeline);
    light->is_detected = analysis->front.signal != SIGNAL_BASEBAND;
    drop_missing_led(light, &analysis->front);
    return is_ok || fail_memory(error);
}

// Mixed carriers betray a mono drive, or an amplifier that saturates short of the converter's rail.
static void judge_mixing(Analysis *analysis) {
    double share = analysis->front.mixing_share;
    Vitals *vitals = &analysis->vitals;
    if (share < HARMLESS_MIXING_SHARE || warnings_have(&analysis->warnings, WARNING_CLIPPED)) {
        return;
    }
    if (share > MONO_MIXING_SHARE && fabs(vitals->ratio_r - 1) < MONO_RATIO_REACH) {
        notices_of_mono(&analysis->warnings);
        vitals->ratio_r = vitals->spo2_pct = NAN;
        for (size_t i = 0; i < vitals->series.count; i++) {
            vitals->series.items[i].ratio_r = vitals->series.items[i].spo2_pct = NAN;
        }
    } else if (share < MONO_MIXING_SHARE || isfinite(vitals->ratio_r)) {
        warnings_add(
            &analysis->warnings, WARNING_CLIPPED,
            "the carriers mix by up to %.0f %%, as in an amplifier that saturates, and that "
            "falsifies R: shade the photodiode, or lower the gain or the LED drive",
            100 * share);
    }
}

static bool analyse(Analysis *analysis, Source *source, const AnalysisOptions *options,
                    Error *error) {
    if (!read_light(analysis, source, options, error)) {
        return false;
    }
    // A stray file of the markers' name is no reason to withhold the heart rate.
    if (!markers_load(analysis->path, &analysis->markers, error)) {
        warnings_add(&analysis->warnings, WARNING_DROPPED, "%s", error->message);
    }
    analysis->options = analysis_vitals_options(options, analysis->front.signal);
    if (!vitals_analyze(&analysis->light, &analysis->options, &analysis->vitals,
                        &analysis->warnings, error)) {
        return false;
    }
    judge_mixing(analysis);
    return options->reference == NULL ||
           reference_compare(options->reference, &analysis->vitals.series, analysis->agreement,
                             &analysis->warnings, error);
}

static Analysis *attempt(Source *source, const char *path, const AnalysisOptions *options,
                         Error *error) {
    Analysis *analysis = calloc(1, sizeof *analysis);
    if (analysis == NULL) {
        fail_memory(error);
        return NULL;
    }
    analysis->path = path;
    analysis->info = source->info;
    if (!analyse(analysis, source, options, error)) {
        analysis_destroy(analysis);
        return NULL;
    }
    return analysis;
}

Analysis *analysis_of_source(Source *source, const char *path, const AnalysisOptions *options,
                             Error *error) {
    Analysis *analysis = attempt(source, path, options, error);
    if (analysis == NULL || !analysis->front.may_be_stray ||
        isfinite(analysis->vitals.pulse.heart_rate_bpm)) {
        return analysis;
    }
    // Only now: a shadow that sways over a dim LED can beat more evenly than the pulse in its
    // light.
    AnalysisOptions as_plain = *options;
    as_plain.signal.signal = SIGNAL_BASEBAND;
    Analysis *plain = attempt(source, path, &as_plain, error);
    if (plain == NULL || isnan(plain->vitals.pulse.heart_rate_bpm)) {
        analysis_destroy(plain);
        return analysis;
    }
    warnings_add(&plain->warnings, WARNING_AMBIGUOUS,
                 "the tone at %.0f Hz carries no pulse, so this was taken for a plain pulse wave: "
                 "settle it with --signal",
                 fmax(analysis->front.carriers_hz[LED_RED], analysis->front.carriers_hz[LED_IR]));
    analysis_destroy(analysis);
    return plain;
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
