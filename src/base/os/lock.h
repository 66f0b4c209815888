// A lock for a library that is not thread-safe. All zeros is free, so it can be a static variable.
#pragma once

#include "base/os/clock.h"

#include <stdatomic.h>
#include <stdbool.h>

typedef atomic_bool Lock;

// False if it is still taken after limit_s, which may be INFINITY.
static inline bool lock_take(Lock *lock, double limit_s) {
    const double poll_s = 1e-4; // less than the calls that it guards take
    for (double end_s = clock_now_s() + limit_s; atomic_exchange(lock, true);
         clock_sleep_s(poll_s)) {
        if (clock_now_s() >= end_s) {
            return false;
        }
    }
    return true;
}

static inline void lock_release(Lock *lock) {
    atomic_store(lock, false);
}
