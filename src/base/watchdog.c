#include "base/watchdog.h"

#include <math.h>

static const double LONGEST_STEP_S = 0.5;

double watchdog_still_s(Watchdog *watchdog, uint64_t count, double now_s) {
    if (count != watchdog->count || watchdog->asked_s == 0) {
        watchdog->still_s = 0;
    } else {
        watchdog->still_s += fmin(now_s - watchdog->asked_s, LONGEST_STEP_S);
    }
    watchdog->count = count;
    watchdog->asked_s = now_s;
    return watchdog->still_s;
}
