#include "instrument/check/listen.h"

#include "base/os/clock.h"
#include "source/memory.h"

#include <math.h>
#include <stdlib.h>

// Enough for one spectrum of the room light, with something to spare.
static const double DARK_S = 2;
// For the drive's fade, the sound card's buffer and the amplifier's coupling capacitor.
static const double SETTLING_S = 1, SETTLING_STEP_S = 0.05;
static const double MOST_SAMPLES = 3e7;

typedef struct {
    Source *live;
    Drive *drive;
    Progress progress;
    double heard_s, total_s;
} Listener;

// NULL on failure.
static Source *hear(Listener *listener, double duration_s, Error *error) {
    const SourceInfo *info = &listener->live->info;
    size_t wanted =
        (size_t)fmin(ceil(duration_s * info->rate_hz), MOST_SAMPLES / (double)info->channel_count);
    FloatArray frames = {0};
    bool is_ok = array_reserve(&frames, wanted * info->channel_count) || fail_memory(error);
    for (ReadStatus status = READ_MORE; is_ok && wanted > 0 && status == READ_MORE;) {
        size_t count = 0;
        status = source_read(listener->live, frames.items + frames.count, wanted, &count, error);
        is_ok = status != READ_FAILED &&
                (listener->drive == NULL || drive_check(listener->drive, error));
        frames.count += count * info->channel_count;
        wanted -= count;
        listener->heard_s += (double)count / info->rate_hz;
        if (listener->progress.report != NULL) {
            listener->progress.report(listener->progress.context,
                                      listener->heard_s / listener->total_s);
        }
    }
    if (!is_ok) {
        free(frames.items);
        return NULL;
    }
    return memory_source_open(listener->live, frames, error);
}

// The settling is timed by the clock, as seconds of dark frames may still be waiting to be read.
static bool switch_on(Listener *listener, const DriveOptions *drive, Error *error) {
    listener->drive = drive_start(drive, error);
    bool is_ok = listener->drive != NULL;
    for (double start_s = clock_now_s(); is_ok && clock_now_s() < start_s + SETTLING_S;) {
        Source *settling = hear(listener, SETTLING_STEP_S, error);
        is_ok = settling != NULL;
        source_close(settling);
        listener->heard_s = DARK_S + fmin(clock_now_s() - start_s, SETTLING_S);
    }
    if (is_ok) {
        // An underflow while the tones settle does no harm.
        drive_has_underflowed(listener->drive);
    }
    return is_ok;
}

bool listen_to_bench(const CaptureOptions *capture, const DriveOptions *drive, double duration_s,
                     Progress progress, Listening *listening, Error *error) {
    *listening = (Listening){0};
    Listener listener = {capture_open(capture, error), .progress = progress,
                         .total_s = duration_s + (drive != NULL ? DARK_S + SETTLING_S : 0)};
    bool is_ok = listener.live != NULL;
    if (is_ok && drive != NULL) {
        listening->dark = hear(&listener, DARK_S, error);
        is_ok = listening->dark != NULL && switch_on(&listener, drive, error);
    }
    listening->lit = is_ok ? hear(&listener, duration_s, error) : NULL;
    if (listening->lit != NULL && listener.drive != NULL && drive_has_underflowed(listener.drive)) {
        drive_warn_of_underflow("during the check", &listening->lit->warnings);
    }
    drive_stop(listener.drive);
    source_close(listener.live);
    return listening->lit != NULL;
}
