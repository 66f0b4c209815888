#include "base/os/jobs.h"

#include "base/array.h"

#include <pthread.h>
#include <sched.h>

enum { MOST_THREADS = 64, MOST_AHEAD = 1024 };

typedef struct {
    const Jobs *jobs;
    pthread_mutex_t lock;
    pthread_cond_t progress;
    size_t started, delivered;
    bool is_done[MOST_AHEAD]; // for the jobs that are started and not delivered
} Queue;

static void *serve(void *context) {
    Queue *queue = context;
    const Jobs *jobs = queue->jobs;
    pthread_mutex_lock(&queue->lock);
    while (queue->started < jobs->count) {
        if (queue->started - queue->delivered == MOST_AHEAD) {
            pthread_cond_wait(&queue->progress, &queue->lock);
            continue;
        }
        size_t index = queue->started++;
        pthread_mutex_unlock(&queue->lock);
        jobs->work(jobs->context, index);
        pthread_mutex_lock(&queue->lock);
        queue->is_done[index % MOST_AHEAD] = true;
        for (; queue->is_done[queue->delivered % MOST_AHEAD]; queue->delivered++) {
            queue->is_done[queue->delivered % MOST_AHEAD] = false;
            jobs->deliver(jobs->context, queue->delivered);
        }
        pthread_cond_broadcast(&queue->progress);
    }
    pthread_mutex_unlock(&queue->lock);
    return NULL;
}

void jobs_run(const Jobs *jobs) {
    Queue queue = {jobs, PTHREAD_MUTEX_INITIALIZER, .progress = PTHREAD_COND_INITIALIZER};
    cpu_set_t cores;
    size_t wanted = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
    pthread_t helpers[MOST_THREADS];
    size_t count = 0;
    while (count + 1 < size_min(size_min(wanted, jobs->count), MOST_THREADS) &&
           pthread_create(&helpers[count], NULL, serve, &queue) == 0) {
        count++;
    }
    serve(&queue);
    while (count > 0) {
        pthread_join(helpers[--count], NULL);
    }
}
