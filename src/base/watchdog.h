// Notices that a count has stopped growing.
#pragma once

#include <stdint.h>

// All zeros is a fresh one.
typedef struct {
    uint64_t count;
    double asked_s, still_s;
} Watchdog;

// For how long the count has stood still. Ask a few times a second: a longer time between two
// calls counts only in part, because the whole process may have been stopped meanwhile.
double watchdog_still_s(Watchdog *watchdog, uint64_t count, double now_s);
