#include "base/os/worker.h"

#include "base/os/clock.h"
#include "base/watchdog.h"

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

enum { POLL_NS = 20000000, SECOND_NS = 1000000000 };

struct Worker {
    pthread_t thread;
    void (*work)(void *context);
    void (*discard)(void *context);
    void *context;
    sem_t has_ended;
    atomic_bool is_settled; // set by whichever comes first: the work's end, or giving up on it
};

static _Thread_local sigset_t mask_before_hold;

void signals_hold(void) {
    sigset_t blocked;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    pthread_sigmask(SIG_BLOCK, &blocked, &mask_before_hold);
}

void signals_release(void) {
    pthread_sigmask(SIG_SETMASK, &mask_before_hold, NULL);
}

static void *run(void *argument) {
    Worker *worker = argument;
    worker->work(worker->context);
    sem_post(&worker->has_ended);
    if (atomic_exchange(&worker->is_settled, true)) {
        worker->discard(worker->context);
        free(worker);
    }
    return NULL;
}

Worker *worker_start(void (*work)(void *context), void *context) {
    Worker *worker = malloc(sizeof *worker);
    if (worker == NULL) {
        return NULL;
    }
    *worker = (Worker){.work = work, .context = context};
    sem_init(&worker->has_ended, 0, 0);
    // The thread inherits the mask, and so do the threads that a library starts from it.
    signals_hold();
    int failure = pthread_create(&worker->thread, NULL, run, worker);
    signals_release();
    if (failure != 0) {
        free(worker);
        return NULL;
    }
    return worker;
}

static uint64_t processor_time_ns(pthread_t thread) {
    clockid_t clock = 0;
    struct timespec used = {0};
    if (pthread_getcpuclockid(thread, &clock) == 0) {
        clock_gettime(clock, &used);
    }
    return (uint64_t)used.tv_sec * SECOND_NS + (uint64_t)used.tv_nsec;
}

static bool await_end(Worker *worker) {
    struct timespec limit;
    timespec_get(&limit, TIME_UTC);
    long nanoseconds = limit.tv_nsec + POLL_NS;
    limit = (struct timespec){limit.tv_sec + nanoseconds / SECOND_NS, nanoseconds % SECOND_NS};
    return sem_timedwait(&worker->has_ended, &limit) == 0;
}

bool worker_finish(Worker *worker, double limit_s, double idle_limit_s,
                   void (*discard)(void *context)) {
    pthread_t thread = worker->thread;
    Watchdog waited = {0};
    Watchdog idle = {0};
    bool has_ended = false;
    while (!has_ended && watchdog_still_s(&waited, 0, clock_now_s()) < limit_s &&
           watchdog_still_s(&idle, processor_time_ns(thread), clock_now_s()) < idle_limit_s) {
        has_ended = await_end(worker);
    }
    worker->discard = discard;
    if (!has_ended && !atomic_exchange(&worker->is_settled, true)) {
        pthread_detach(thread);
        return false;
    }
    pthread_join(thread, NULL);
    free(worker);
    return true;
}
