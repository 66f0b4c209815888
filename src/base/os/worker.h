// A thread for calls that may hang for good, as those to a device that has gone away can.
#pragma once

#include <stdbool.h>

typedef struct Worker Worker;

// Runs work(context) on a thread that takes no signals. NULL if there is none to be had.
Worker *worker_start(void (*work)(void *context), void *context);

// Waits for the work to end, and frees the worker. It gives up after limit_s, or once the thread
// has used no processor time for idle_limit_s. After giving up it returns false: the context is
// then the thread's, which calls discard(context) if it ever finishes.
bool worker_finish(Worker *worker, double limit_s, double idle_limit_s,
                   void (*discard)(void *context));

// Between these two, signals such as Ctrl-C do not reach the calling thread. They do not nest.
void signals_hold(void);
void signals_release(void);
