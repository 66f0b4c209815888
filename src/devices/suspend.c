#include "devices/suspend.h"

#include "base/os/clock.h"

#include <time.h>

// The two clocks are read in turn, and the thread may be held up in between.
static const double MOST_READING_S = 0.01;

double suspend_total_s(void) {
#ifdef CLOCK_BOOTTIME
    for (;;) {
        double awake_s = clock_now_s();
        struct timespec since_boot;
        if (clock_gettime(CLOCK_BOOTTIME, &since_boot) != 0) {
            break;
        }
        if (clock_now_s() - awake_s <= MOST_READING_S) {
            return (double)since_boot.tv_sec + 1e-9 * (double)since_boot.tv_nsec - awake_s;
        }
    }
#endif
    return 0;
}
