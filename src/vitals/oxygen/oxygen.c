#include "vitals/oxygen/oxygen.h"

#include "vitals/oxygen/pooling.h"
#include "vitals/oxygen/saturation.h"
#include "vitals/oxygen/trend.h"

#include <math.h>
#include <stdlib.h>

// Where R jumps by more than this factor at a step, one side's SpO2 is several points wrong.
#define MOST_RATIO_JUMP 1.2

static void count_steps(const StepList *steps, OxygenFacts *facts) {
    for (size_t i = 0; i < steps->count; i++) {
        const Step *step = &steps->items[i];
        if (step_lasts(step) && facts->step_count++ == 0) {
            Led larger =
                fabs(step->log_size[LED_IR]) > fabs(step->log_size[LED_RED]) ? LED_IR : LED_RED;
            facts->step_s = (step->span.start_s + step->span.end_s) / 2;
            facts->step_pct = 100 * expm1(step->log_size[larger]);
        }
    }
}

static bool read_pool(const Light *light, BeatPool *pool, const VitalsOptions *options,
                      Vitals *vitals) {
    BeatList *beats = &vitals->pulse.beats;
    double red = pool_depth(pool, LED_RED, 0, beats->count);
    double ir = pool_depth(pool, LED_IR, 0, beats->count);
    OxygenFacts *facts = &vitals->oxygen;
    *facts = (OxygenFacts){.has_one_led = light->led_count < LED_COUNT,
                           .lacks_level = {red > DEEPEST_PULSE, ir > DEEPEST_PULSE}};
    if (facts->lacks_level[LED_RED] || facts->lacks_level[LED_IR]) {
        return trend_smooth_levels(light, &vitals->pulse, &vitals->steps, &vitals->series);
    }
    if (!steps_find(light, &vitals->pulse, &vitals->series, &vitals->steps) ||
        !trend_smooth_levels(light, &vitals->pulse, &vitals->steps, &vitals->series)) {
        return false;
    }
    trend_follow(&vitals->series, light->led_count);
    pool_drop_steps(pool, &vitals->steps);
    // By custom that of IR, which saturation hardly changes, if it shows a pulse.
    pool->perfused = isnan(ir) || red > MOST_RATIO * ir ? LED_RED : LED_IR;
    vitals->perfusion_pct = pool_perfusion_pct(pool, 0, beats->count);
    vitals->ratio_r = pool_ratio(pool, 0, beats->count);
    for (size_t i = 0; i < beats->count; i++) {
        beats->items[i].ratio_r = isfinite(pool->depths[i].ratio_r) ? pool->depths[i].ratio_r : NAN;
    }
    facts->has_ratio_jumps = pool_seconds(pool, &vitals->steps, &vitals->series) > MOST_RATIO_JUMP;
    facts->lacks_clean_beats = isnan(facts->has_one_led ? vitals->perfusion_pct : vitals->ratio_r);
    count_steps(&vitals->steps, facts);
    return facts->has_one_led || saturation_read(options, red / ir, vitals);
}

bool oxygen_read(const Light *light, const VitalsOptions *options, Vitals *vitals) {
    const BeatList *beats = &vitals->pulse.beats;
    if (beats->count == 0) {
        return trend_smooth_levels(light, &vitals->pulse, &vitals->steps, &vitals->series);
    }
    BeatPool pool = {beats, calloc(beats->count, sizeof(BeatDepth)),
                     .scratch = calloc(beats->count, sizeof(float))};
    bool is_done = pool.depths != NULL && pool.scratch != NULL;
    if (is_done) {
        ratio_measure(light, &vitals->pulse, options->ratio, pool.depths);
        is_done = read_pool(light, &pool, options, vitals);
    }
    free(pool.depths);
    free(pool.scratch);
    return is_done;
}
