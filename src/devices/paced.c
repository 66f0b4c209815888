#include "devices/paced.h"

#include "base/os/clock.h"

#include <math.h>
#include <stdlib.h>

static const double BLOCK_S = 0.02;

typedef struct {
    Source source;
    Source *inner;
    double start_s;
    double frames_done;
} Paced;

static double frames_due(const Paced *paced) {
    return floor((clock_now_s() - paced->start_s) * paced->source.info.rate_hz) -
           paced->frames_done;
}

static ReadStatus paced_read(Source *source, float *frames, size_t most, size_t *count,
                             Error *error) {
    Paced *paced = (Paced *)source;
    if (frames_due(paced) < (double)most) {
        clock_sleep_s(BLOCK_S);
    }
    size_t due = (size_t)fmin(frames_due(paced), (double)most);
    if (due == 0) {
        return READ_MORE;
    }
    ReadStatus status = source_read(paced->inner, frames, due, count, error);
    paced->frames_done += (double)*count;
    if (status != READ_MORE) {
        source->warnings = paced->inner->warnings;
    }
    return status;
}

static void paced_close(Source *source) {
    source_close(((Paced *)source)->inner);
    free(source);
}

static const SourceDriver DRIVER = {paced_read, NULL, paced_close};

Source *paced_open(Source *source, Error *error) {
    Paced *paced = malloc(sizeof *paced);
    if (paced == NULL) {
        source_close(source);
        fail_memory(error);
        return NULL;
    }
    *paced = (Paced){.source = *source, .inner = source, .start_s = clock_now_s()};
    paced->source.driver = &DRIVER;
    return &paced->source;
}
