#include "base/os/clock.h"

#include <math.h>
#include <time.h>

double clock_now_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void clock_sleep_s(double seconds) {
    if (seconds > 0) {
        struct timespec pause = {(time_t)seconds, (long)(1e9 * (seconds - floor(seconds)))};
        nanosleep(&pause, NULL);
    }
}
