#include "dsp/linear_prediction.h"

#include "base/array.h"

#include <math.h>
#include <string.h>

// Each tone takes two poles: enough for both LEDs, their harmonics and a lamp's.
enum { MOST_ORDER = 40, MOST_KNOWN = 512 };

// Burg's method, tapered so that a tone's frequency does not depend on its phase.
static void fit(const double *samples, size_t count, size_t order, double *weights) {
    double forward[MOST_KNOWN];
    double backward[MOST_KNOWN];
    memcpy(forward, samples, count * sizeof *samples);
    memcpy(backward, samples, count * sizeof *samples);
    for (size_t m = 0; m < order; m++) {
        size_t pairs = count - m - 1;
        double cross = 0;
        double energy = 0;
        for (size_t i = 0; i < pairs; i++) {
            double taper = (double)((i + 1) * (pairs - i));
            double ahead = forward[i + m + 1];
            cross += taper * ahead * backward[i];
            energy += taper * (ahead * ahead + backward[i] * backward[i]);
        }
        double reflection = energy > 0 ? 2 * cross / energy : 0;
        for (size_t i = 0; i < pairs; i++) {
            double ahead = forward[i + m + 1];
            forward[i + m + 1] -= reflection * backward[i];
            backward[i] -= reflection * ahead;
        }
        double before[MOST_ORDER];
        memcpy(before, weights, m * sizeof *weights);
        for (size_t k = 0; k < m; k++) {
            weights[k] -= reflection * before[m - 1 - k];
        }
        weights[m] = reflection;
    }
}

void predict_beyond(float *edge, ptrdiff_t direction, size_t known, size_t wanted) {
    size_t count = 0;
    double mean = 0;
    while (count < size_min(known, MOST_KNOWN) && isfinite(edge[-(ptrdiff_t)count * direction])) {
        mean += edge[-(ptrdiff_t)count++ * direction];
    }
    mean = count > 0 ? mean / (double)count : NAN;
    // Newest first. The fit is the same in both directions of time.
    double recent[MOST_KNOWN] = {0};
    for (size_t i = 0; i < count; i++) {
        recent[i] = edge[-(ptrdiff_t)i * direction] - mean;
    }
    size_t order = size_min(MOST_ORDER, count / 3);
    double weights[MOST_ORDER] = {0};
    fit(recent, count, order, weights);
    for (size_t i = 1; i <= wanted; i++) {
        double next = 0;
        for (size_t k = 0; k < order; k++) {
            next += weights[k] * recent[k];
        }
        memmove(recent + 1, recent, order * sizeof *recent);
        recent[0] = next;
        edge[(ptrdiff_t)i * direction] = (float)(next + mean);
    }
}
