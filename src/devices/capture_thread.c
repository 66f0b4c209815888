#include "devices/capture_thread.h"

#include "base/array.h"
#include "base/os/clock.h"
#include "base/os/worker.h"
#include "base/ring.h"
#include "base/text.h"
#include "devices/device.h"
#include "devices/rate_meter.h"
#include "devices/suspend.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { BLOCK_SAMPLES = 16384, MOST_RING_SAMPLES = 1 << 22 };

// How long a slow disk or terminal may hold up the reader before frames are lost.
static const double RING_S = 10;

// A rate that is neither confirmed nor refuted by then stays as stated. The ring must last so long.
static const double LONGEST_RATE_CHECK_S = 8.5;

// No suspend is shorter.
static const double LEAST_SUSPEND_S = 0.2;

static const double CLOSE_LIMIT_S = 0.7;
static const double POLL_S = 0.005;

typedef struct {
    Source source;
    CaptureHabits habits;
    Ring *ring;
    Worker *worker;
    Watchdog watchdog;
    atomic_bool is_stopping;
    _Atomic uint64_t frames_read;
    _Atomic ReadStatus status; // leaves READ_MORE once the last frame is in the ring
    _Atomic double checked_hz; // 0 while the rate is being checked
    Warnings rate_warnings;
    pthread_mutex_t warnings_lock;
    Warnings warnings;
    // The thread's own; `error` until it sets the status.
    Source *device;
    Error error;
    RateMeter meter;
    double start_s, suspended_s;
    float block[BLOCK_SAMPLES];
} Capture;

static size_t wait_for_room(Capture *capture) {
    size_t room = 0;
    while ((room = ring_room(capture->ring)) == 0 && !capture->is_stopping) {
        clock_sleep_s(POLL_S);
    }
    return room;
}

// Waits for the lock only on the last call, since any other is soon followed by the next.
static void pass_on_warnings(Capture *capture, bool is_last) {
    if (capture->device->warnings.count > 0 &&
        (is_last ? pthread_mutex_lock : pthread_mutex_trylock)(&capture->warnings_lock) == 0) {
        capture->warnings = capture->device->warnings;
        pthread_mutex_unlock(&capture->warnings_lock);
    }
}

static void check_rate(Capture *capture) {
    SourceInfo *info = &capture->device->info;
    double now_s = clock_now_s();
    rate_meter_add(&capture->meter, capture->frames_read, now_s);
    RateVerdict verdict = rate_meter_judge(&capture->meter, info->rate_hz);
    if (verdict == RATE_DIFFERS) {
        info->rate_hz = rate_meter_hz(&capture->meter);
    }
    if (verdict != RATE_UNDECIDED || now_s - capture->start_s > LONGEST_RATE_CHECK_S) {
        capture->checked_hz = info->rate_hz;
    }
}

// A board or a sound card stops with the computer, so its next samples would close up on the last.
static bool stayed_awake(Capture *capture) {
    double asleep_s = capture->habits.can_freeze ? suspend_total_s() - capture->suspended_s : 0;
    return asleep_s < LEAST_SUSPEND_S ||
           fail(&capture->error,
                "the computer was suspended for %.0f s, which stopped the capture: keep it awake "
                "with its lid open, and start again",
                ceil(asleep_s));
}

static void pump(void *context) {
    Capture *capture = context;
    size_t block_frames = BLOCK_SAMPLES / capture->device->info.channel_count;
    ReadStatus status = READ_MORE;
    while (status == READ_MORE) {
        size_t most = capture->habits.can_wait ? size_min(wait_for_room(capture), block_frames)
                                               : block_frames;
        if (capture->is_stopping) {
            break;
        }
        size_t count = 0;
        status = source_read(capture->device, capture->block, most, &count, &capture->error);
        if (!stayed_awake(capture)) {
            status = READ_FAILED;
            count = 0;
        }
        ring_write(capture->ring, capture->block, count);
        capture->frames_read += count;
        if (capture->checked_hz == 0) {
            check_rate(capture);
        }
        pass_on_warnings(capture, status != READ_MORE);
    }
    wait_for_room(capture);
    capture->status = status;
    source_close(capture->device);
}

static bool check_device(Capture *capture, Error *error) {
    return !device_is_frozen(&capture->watchdog, capture->frames_read,
                             capture->source.info.rate_hz) ||
           fail(error,
                "the input (%s) has stopped delivering samples: it is unplugged or frozen, "
                "so check its cable and start again",
                capture->source.info.format);
}

static ReadStatus capture_read(Source *source, float *frames, size_t most, size_t *count,
                               Error *error) {
    Capture *capture = (Capture *)source;
    // Taken first: only then does an empty ring mean that nothing more will come.
    ReadStatus status = capture->status;
    *count = (status == READ_MORE ? ring_read_waiting : ring_read)(capture->ring, frames, most);
    pthread_mutex_lock(&capture->warnings_lock);
    if (capture->warnings.count > 0) {
        source->warnings = capture->warnings;
        warnings_merge(&source->warnings, &capture->rate_warnings);
    }
    pthread_mutex_unlock(&capture->warnings_lock);
    if (status == READ_MORE) {
        bool is_alive = !capture->habits.can_freeze || check_device(capture, error);
        return is_alive || *count > 0 ? READ_MORE : READ_FAILED;
    }
    if (*count == 0 && status == READ_FAILED) {
        *error = capture->error;
    }
    return *count > 0 ? READ_MORE : status;
}

static void destroy(void *context) {
    Capture *capture = context;
    pthread_mutex_destroy(&capture->warnings_lock);
    ring_destroy(capture->ring);
    free(capture);
}

static void capture_close(Source *source) {
    Capture *capture = (Capture *)source;
    capture->is_stopping = true;
    if (worker_finish(capture->worker, CLOSE_LIMIT_S, CLOSE_LIMIT_S, destroy)) {
        destroy(capture);
    }
}

static const SourceDriver DRIVER = {capture_read, NULL, capture_close};

// A device that fails or freezes meanwhile keeps its stated rate, and reading tells of the fault.
static void await_rate(Capture *capture) {
    while (capture->checked_hz == 0 && capture->status == READ_MORE &&
           (!capture->habits.can_freeze || check_device(capture, &(Error){0}))) {
        clock_sleep_s(POLL_S);
    }
    SourceInfo *info = &capture->source.info;
    double checked_hz = capture->checked_hz;
    if (checked_hz != 0 && checked_hz != info->rate_hz) {
        warnings_add(&capture->rate_warnings, WARNING_RATE_CHANGED,
                     "%s gives %.6g Hz, but by the computer's clock the samples come at %.6g Hz, "
                     "so that rate is used and recorded",
                     info->rate_from, info->rate_hz, checked_hz);
        warnings_merge(&capture->source.warnings, &capture->rate_warnings);
        info->rate_hz = checked_hz;
        text_copy(info->rate_from, sizeof info->rate_from, RATE_FROM_CLOCK);
    }
}

Source *capture_thread_start(Source *device, CaptureHabits habits, Error *error) {
    Capture *capture = calloc(1, sizeof *capture);
    if (capture != NULL) {
        size_t channel_count = device->info.channel_count;
        double samples = fmax(RING_S * device->info.rate_hz * (double)channel_count, BLOCK_SAMPLES);
        capture->source = *device;
        capture->source.driver = &DRIVER;
        capture->device = device;
        capture->habits = habits;
        capture->status = READ_MORE;
        capture->checked_hz = habits.has_own_clock ? 0 : device->info.rate_hz;
        capture->start_s = clock_now_s();
        capture->suspended_s = suspend_total_s();
        pthread_mutex_init(&capture->warnings_lock, NULL);
        capture->ring =
            ring_create((size_t)fmin(samples, MOST_RING_SAMPLES) / channel_count, channel_count);
        capture->worker = capture->ring != NULL ? worker_start(pump, capture) : NULL;
        if (capture->worker != NULL) {
            await_rate(capture);
            return &capture->source;
        }
        destroy(capture);
    }
    source_close(device);
    fail(error, "there is no memory for the capture's thread: close other programs");
    return NULL;
}
