#include "dsp/stats.h"

#include <math.h>

double stats_mean(const float *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += values[i];
    }
    return count > 0 ? sum / (double)count : NAN;
}

double stats_deviation(const float *values, size_t count) {
    double mean = stats_mean(values, count);
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += (values[i] - mean) * (values[i] - mean);
    }
    return count > 1 ? sqrt(sum / (double)(count - 1)) : NAN;
}

// Hoare's selection: afterwards nothing before `rank` is larger, and nothing after it smaller.
static void select_rank(float *values, ptrdiff_t count, ptrdiff_t rank) {
    ptrdiff_t low = 0;
    ptrdiff_t high = count - 1;
    while (low < high) {
        float pivot = values[rank];
        ptrdiff_t up = low;
        ptrdiff_t down = high;
        while (up <= down) {
            while (values[up] < pivot) {
                up++;
            }
            while (pivot < values[down]) {
                down--;
            }
            if (up <= down) {
                float moved = values[up];
                values[up++] = values[down];
                values[down--] = moved;
            }
        }
        low = down < rank ? up : low;
        high = rank < up ? down : high;
    }
}

double stats_quantile(float *values, size_t count, double fraction) {
    if (count == 0) {
        return NAN;
    }
    double position = fraction * (double)(count - 1);
    size_t rank = (size_t)position;
    select_rank(values, (ptrdiff_t)count, (ptrdiff_t)rank);
    if (position == (double)rank) {
        return values[rank];
    }
    float next = values[rank + 1];
    for (size_t i = rank + 2; i < count; i++) {
        next = values[i] < next ? values[i] : next;
    }
    return values[rank] + (position - (double)rank) * ((double)next - values[rank]);
}

double stats_median(float *values, size_t count) {
    return stats_quantile(values, count, 0.5);
}

double stats_peak_offset(double before, double peak, double after) {
    double curvature = before - 2 * peak + after;
    return curvature < 0 ? clamp(0.5 * (before - after) / curvature, -0.5, 0.5) : 0;
}
