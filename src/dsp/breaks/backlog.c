#include "dsp/breaks/backlog.h"

#include "base/constants.h"
#include "dsp/linear_prediction.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t row_count(const Backlog *backlog) {
    return LED_COUNT + 2 * backlog->path_count;
}

static void rotate(Backlog *backlog, Led led, size_t first, double angle_rad) {
    float cosine = (float)cos(angle_rad);
    float sine = (float)sin(angle_rad);
    for (size_t path = 0; path < backlog->path_count; path++) {
        float *x = backlog_signal(backlog, 2 * path);
        float *y = backlog_signal(backlog, 2 * path + 1);
        for (size_t i = first; backlog->leds[path] == led && i < backlog->count; i++) {
            float turned = x[i] * cosine - y[i] * sine;
            y[i] = y[i] * cosine + x[i] * sine;
            x[i] = turned;
        }
    }
}

bool backlog_append(Backlog *backlog, const float *const steering[LED_COUNT],
                    const float *const *signals, size_t count) {
    for (size_t i = 0; i < row_count(backlog); i++) {
        FloatArray *row = &backlog->rows[i];
        if (!array_reserve(row, backlog->count + count + 1)) {
            return false;
        }
        memcpy(row->items + backlog->count, i < LED_COUNT ? steering[i] : signals[i - LED_COUNT],
               count * sizeof(float));
    }
    backlog->count += count;
    for (Led led = 0; led < LED_COUNT; led++) {
        if (backlog->turned_rad[led] != 0) {
            rotate(backlog, led, backlog->count - count, backlog->turned_rad[led]);
        }
    }
    return true;
}

void backlog_forget(Backlog *backlog, size_t count) {
    backlog->count -= count;
    for (size_t i = 0; i < row_count(backlog); i++) {
        float *row = backlog->rows[i].items;
        memmove(row, row + count, backlog->count * sizeof *row);
    }
}

void backlog_turn(Backlog *backlog, Led led, size_t first, double angle_rad) {
    rotate(backlog, led, first, angle_rad);
    backlog->turned_rad[led] = remainder(backlog->turned_rad[led] + angle_rad, 2 * PI);
}

bool backlog_insert(Backlog *backlog, size_t index, size_t count) {
    for (size_t i = 0; i < row_count(backlog); i++) {
        if (!array_reserve(&backlog->rows[i], backlog->count + count)) {
            return false;
        }
        float *row = backlog->rows[i].items;
        memmove(row + index + count, row + index, (backlog->count - index) * sizeof *row);
        for (size_t j = index; j < index + count; j++) {
            row[j] = row[index - 1];
        }
    }
    backlog->count += count;
    return true;
}

void backlog_blank(Backlog *backlog, Stretch hole) {
    for (size_t signal = 0; signal < 2 * backlog->path_count; signal++) {
        for (size_t i = hole.first; i < hole.end; i++) {
            backlog_signal(backlog, signal)[i] = NAN;
        }
    }
}

// Predicts forwards and backwards, and fades from the one to the other.
static void fill(float *samples, Stretch hole, size_t count, float *forwards) {
    size_t length = hole.end - hole.first;
    float *filled = samples + hole.first;
    predict_beyond(filled - 1, 1, hole.first, length);
    memcpy(forwards, filled, length * sizeof *forwards);
    predict_beyond(filled + length, -1, count - hole.end, length);
    for (size_t i = 0; i < length; i++) {
        double early = (1 + cos(PI * ((double)i + 0.5) / (double)length)) / 2;
        filled[i] += (float)(early * (forwards[i] - filled[i]));
    }
}

// Size and phase are bridged apart: X and Y swing widely while the reference is being pulled in,
// and an error of a percent in either would be as large as the pulse.
bool backlog_bridge(Backlog *backlog, Stretch hole, Stretch around) {
    size_t count = around.end - around.first;
    float *sizes = malloc(3 * count * sizeof *sizes);
    if (sizes == NULL) {
        return false;
    }
    float *phases = sizes + count;
    hole = (Stretch){hole.first - around.first, hole.end - around.first};
    for (size_t path = 0; path < backlog->path_count; path++) {
        float *x = backlog_signal(backlog, 2 * path) + around.first;
        float *y = backlog_signal(backlog, 2 * path + 1) + around.first;
        double phase = 0;
        for (size_t i = 0; i < count; i++) {
            if (i < hole.first || i >= hole.end) {
                phase += remainder(atan2f(y[i], x[i]) - phase, 2 * PI);
            }
            sizes[i] = hypotf(x[i], y[i]);
            phases[i] = (float)phase;
        }
        fill(sizes, hole, count, phases + count);
        fill(phases, hole, count, phases + count);
        for (size_t i = hole.first; i < hole.end; i++) {
            x[i] = sizes[i] * cosf(phases[i]);
            y[i] = sizes[i] * sinf(phases[i]);
        }
    }
    free(sizes);
    return true;
}

void backlog_free(Backlog *backlog) {
    for (size_t i = 0; i < row_count(backlog); i++) {
        free(backlog->rows[i].items);
    }
}
