#include "frontend/stray_lines.h"

#include <stdlib.h>

struct StrayLines {
    size_t lane_count;
    StrayFilter *filters[MOST_LANES];
    FloatArray inputs[2 * MOST_LANES];
};

StrayLines *stray_lines_create(size_t lane_count, bool may_wait) {
    StrayLines *lines = calloc(1, sizeof *lines);
    for (size_t i = 0; lines != NULL && i < lane_count; i++) {
        lines->filters[lines->lane_count++] = stray_filter_create(may_wait);
        if (lines->filters[i] == NULL) {
            stray_lines_destroy(lines);
            return NULL;
        }
    }
    return lines;
}

FloatArray *stray_lines_inputs(StrayLines *lines) {
    return lines->inputs;
}

bool stray_lines_process(StrayLines *lines, Mender *mender, FrontEnd *front, bool is_last,
                         FloatArray *outputs) {
    size_t count = lines->inputs[0].count;
    if (count == 0 && !is_last) {
        return true;
    }
    for (Led led = 0; led < front->led_count; led++) {
        // The light's last values lie beyond the mixer's.
        FloatArray *steering = mender_steering(mender, led);
        while (steering->count < count) {
            float last = steering->count > 0 ? steering->items[steering->count - 1] : 0;
            if (!array_push(steering, last)) {
                return false;
            }
        }
    }
    for (size_t lane = 0; lane < lines->lane_count; lane++) {
        FloatArray *xy = &lines->inputs[2 * lane];
        if (!stray_filter_process(lines->filters[lane], xy[0].items, xy[1].items,
                                  mender_steering(mender, front->lanes[lane].led)->items, count,
                                  is_last, &outputs[2 * lane])) {
            return false;
        }
        xy[0].count = xy[1].count = 0;
    }
    for (Led led = 0; led < front->led_count; led++) {
        signal_drop(mender_steering(mender, led), count);
        front->seen.strays[led] = stray_filter_line(lines->filters[led]);
    }
    return true;
}

void stray_lines_destroy(StrayLines *lines) {
    for (size_t lane = 0; lines != NULL && lane < lines->lane_count; lane++) {
        stray_filter_destroy(lines->filters[lane]);
        free(lines->inputs[2 * lane].items);
        free(lines->inputs[2 * lane + 1].items);
    }
    free(lines);
}
