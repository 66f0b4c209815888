// Neighbouring samples are not independent, so the error comes from the scatter of batch means.
// When the batches run out they merge in pairs, and slow drift then counts as error too.
#include "dsp/average.h"

#include "base/constants.h"

#include <math.h>

// In samples: several times the correlation time of noise after the decimation filter.
enum { FIRST_BATCH = 12 };

static size_t batch_length(const Average *average) {
    return (size_t)FIRST_BATCH << average->doublings;
}

void average_add(Average *average, double complex value) {
    if (isnan(creal(value) + cimag(value))) {
        return;
    }
    average->sums[average->full] += value;
    if (++average->in_batch < batch_length(average)) {
        return;
    }
    average->in_batch = 0;
    if (++average->full == AVERAGE_BATCHES) {
        average->full /= 2;
        average->doublings++;
        for (size_t i = 0; i < AVERAGE_BATCHES; i++) {
            average->sums[i] =
                i < average->full ? average->sums[2 * i] + average->sums[2 * i + 1] : 0;
        }
    }
}

AverageResult average_result(const Average *average) {
    double length = (double)batch_length(average);
    double full = (double)average->full;
    double count = full * length + (double)average->in_batch;
    if (count == 0) {
        return (AverageResult){NAN, NAN, NAN};
    }
    double complex mean = 0;
    for (size_t i = 0; i <= average->full; i++) {
        mean += average->sums[i] / count;
    }
    double complex along = cexp(-I * carg(mean));
    double scatter = 0;
    for (size_t i = 0; i < average->full; i++) {
        scatter += pow(creal((average->sums[i] / length - mean) * along), 2);
    }
    return (AverageResult){cabs(mean), carg(mean) * 180 / PI,
                           full >= 2 ? sqrt(scatter / (full - 1) * length / count) : NAN};
}
