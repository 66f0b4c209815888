// Runs numbered jobs on all cores, and hands their results over in order.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t count;
    void (*work)(void *context, size_t index);    // on any thread
    void (*deliver)(void *context, size_t index); // one at a time, in order, after its work
    void *context;
} Jobs;

// Returns when all are delivered. Where threads cannot be had, the caller's does everything.
void jobs_run(const Jobs *jobs);
