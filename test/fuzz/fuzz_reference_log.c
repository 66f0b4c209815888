// A reference log that is accepted has a time for each row, and only possible values.
#include "formats/reference_log.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    int descriptor = memfd_create("log", 0);
    if (write(descriptor, data, size) != (ssize_t)size) {
        abort();
    }
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    ReadingList log;
    reference_load(path, &log, &(Warnings){0}, &(Error){0});
    close(descriptor);
    for (size_t i = 0; i < log.count; i++) {
        double spo2_pct = log.items[i].value[MEASURE_SPO2];
        if (!isfinite(log.items[i].time_s) || spo2_pct < REFERENCE_LOWEST_SPO2_PCT ||
            spo2_pct > 100) {
            abort();
        }
    }
    free(log.items);
    return 0;
}
