// A recording's description: whatever is understood must be sane, and must come back when written.
#include "formats/audio/recording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool understand(const char *comment, Source *source, double *full_scale) {
    Error error;
    source_init(source, NULL, 2);
    source->info.rate_hz = 21739;
    return recording_understand(comment, "recording", &source->info, full_scale, &error) &&
           *full_scale > 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Source first;
    static Source second;
    char *comment = strndup((const char *)data, size);
    double full_scale = 0;
    if (understand(comment, &first, &full_scale)) {
        char written[RECORDING_COMMENT_SIZE];
        float samples[] = {1e30F, -1};
        Error error;
        recording_decode(samples, 2, full_scale);
        if (isinf(samples[0]) || !(samples[1] < 0) || fabs(first.info.rate_hz - 21739) > 0.5 ||
            !recording_describe(&first.info, full_scale, written, &error) ||
            !understand(written, &second, &full_scale) ||
            second.info.rate_hz != first.info.rate_hz ||
            strcmp(second.info.channels[1].name, first.info.channels[1].name) != 0 ||
            strcmp(second.info.channels[1].unit, first.info.channels[1].unit) != 0) {
            abort();
        }
    }
    free(comment);
    return 0;
}
