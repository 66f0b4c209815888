#include "vitals/live/history.h"

#include "vitals/oxygen/desaturation.h"
#include "vitals/oxygen/trend.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// A second this old no longer changes when more light comes, and a step is known by then.
static const double SETTLED_S = 14;
// An ordinary breath-hold lowers the saturation by this many points.
static const double USUAL_FALL_PCT = 3;

enum { JUDGED_S = 60 };

static Second *second_at(History *history, double time_s) {
    double index = history->count > 0 ? time_s - history->seconds[0].time_s : -1;
    return index >= 0 && index < (double)history->count ? &history->seconds[(size_t)index] : NULL;
}

static void extend(History *history, double first_s, double until_s, Quality missed) {
    double next_s = history->count > 0 ? history->seconds[history->count - 1].time_s + 1 : first_s;
    for (long i = 0; i <= lround(until_s - next_s); i++) {
        if (history->count == HISTORY_S) {
            memmove(history->seconds, history->seconds + 1, --history->count * sizeof(Second));
        }
        Second *second = &history->seconds[history->count++];
        *second = second_unknown();
        second->time_s = next_s + (double)i;
        second->quality = missed;
    }
}

// Each window takes out only its own steps, so it is scaled to meet the history at one second.
typedef struct {
    double from_s, level[LED_COUNT], ratio;
} Joint;

static Joint joint_at(const Second *kept, const Second *row) {
    double ratio = kept->steady_ratio_r / kept->ratio_r * row->ratio_r / row->steady_ratio_r;
    return (Joint){row->time_s,
                   {kept->steady_level[LED_RED] / row->steady_level[LED_RED],
                    kept->steady_level[LED_IR] / row->steady_level[LED_IR]},
                   isnan(ratio) ? 1 : ratio};
}

static Joint find_joint(History *history, const Series *rows, double until_s) {
    Joint joint = {NAN, {1, 1}, 1};
    const Second *first_known = NULL;
    for (size_t i = 0; i < rows->count && rows->items[i].time_s <= until_s; i++) {
        const Second *row = &rows->items[i];
        const Second *kept = second_at(history, row->time_s);
        first_known = first_known == NULL && isfinite(row->trend_pct) ? row : first_known;
        if (kept != NULL && isfinite(kept->trend_pct + row->trend_pct) &&
            (isnan(joint.from_s) || row->time_s <= until_s - SETTLED_S)) {
            joint = joint_at(kept, row);
        }
    }
    // With no second in common, whatever happened in between counts as a step.
    for (size_t i = history->count; isnan(joint.from_s) && first_known != NULL && i-- > 0;) {
        if (isfinite(history->seconds[i].trend_pct)) {
            joint = joint_at(&history->seconds[i], first_known);
        }
    }
    return joint;
}

static void copy_rows(History *history, const Series *rows, Joint joint, size_t led_count) {
    for (size_t i = 0; i < rows->count; i++) {
        Second *kept = second_at(history, rows->items[i].time_s);
        if (kept == NULL || kept->time_s < joint.from_s) {
            continue;
        }
        *kept = rows->items[i];
        kept->steady_level[LED_RED] *= joint.level[LED_RED];
        kept->steady_level[LED_IR] *= joint.level[LED_IR];
        kept->steady_ratio_r *= joint.ratio;
        double quantity = isfinite(kept->trend_pct) ? trend_quantity(kept, led_count) : NAN;
        if (isfinite(quantity) && history->base_count < TREND_START_S) {
            history->base_sum += quantity;
            history->base_count++;
        }
        kept->trend_pct = 100 * (quantity * history->base_count / history->base_sum - 1);
    }
}

bool history_take(History *history, const Vitals *window, const VitalsOptions *options,
                  size_t led_count, double until_s, bool is_new_finger) {
    extend(history, until_s, until_s, is_new_finger ? QUALITY_NO_PULSE : QUALITY_MOTION);
    copy_rows(history, &window->series, find_joint(history, &window->series, until_s), led_count);
    history->is_in_dip = false;
    if (led_count < LED_COUNT) {
        return true;
    }
    Series series = {history->seconds, history->count, HISTORY_S};
    DipList dips;
    Swap swap = history->swap;
    bool is_done = desaturation_find(options, window->ratio_r, &series, &dips, &swap);
    history->swap = swap;
    if (is_done && dips.count > 0) {
        history->dip = dips.items[dips.count - 1];
        history->is_in_dip = history->dip.is_open && !is_new_finger;
    }
    free(dips.items);
    return is_done;
}

bool history_rests_on_pulse(const History *history) {
    Series series = {(Second *)history->seconds, history->count, HISTORY_S};
    size_t first = history->count - size_min(history->count, JUDGED_S);
    return history->swap == SWAP_NONE &&
           dips_least_fall_pct(&series, first, history->count) <= USUAL_FALL_PCT;
}
