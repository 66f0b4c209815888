#include "cli/live.h"

#include "base/os/clock.h"
#include "base/text.h"
#include "cli/keyboard.h"
#include "cli/live_keys.h"
#include "cli/shutdown.h"
#include "output/live/broadcast.h"

#include <math.h>

// Smooth enough to the eye, and far cheaper than waking for every block that a device delivers.
static const double REST_S = 0.04;
static const double VIEW_INTERVAL_S = 0.1;
static const double PAGE_INTERVAL_S = 0.2;
// The tones take this long to pass the sound card's buffer and fade in.
static const double LIGHTING_S = 0.5;
// The view shows the warnings about the input for this long.
static const double OPENING_WARNINGS_S = 15;
// Underflows of the drive that are this close are told as one.
static const double UNDERFLOW_JOIN_S = 2;

static void take_light(void *context, const FrontEnd *front, const LightBlock *block) {
    Live *live = context;
    if (live->server != NULL) {
        broadcast_light(live->server, front, block);
    }
}

static void take_second(void *context, const LiveReading *reading) {
    Live *live = context;
    console_second(&live->console, reading);
    if (live->server != NULL) {
        broadcast_second(live->server, live->console.panel.view, reading);
    }
}

MonitorSink live_sink(Live *live) {
    return (MonitorSink){take_light, take_second, live};
}

double live_elapsed_s(const Live *live) {
    return (double)live->frame_count / live->info.rate_hz;
}

static size_t frames_wanted(const Live *live) {
    size_t room = LIVE_BLOCK_SAMPLES / live->info.channel_count;
    double left = fmax(1, round(live->duration_s * live->info.rate_hz)) - (double)live->frame_count;
    // A block of a slow input must not hold more lines than the printer does.
    double most = fmin((double)room, ceil(10 * live->info.rate_hz));
    return (size_t)(live->duration_s > 0 ? fmin(left, most) : most);
}

static ReadStatus read_frames(Live *live, Error *error) {
    if (live->drive != NULL && !drive_check(live->drive, error)) {
        // Noticing this has used up the time for closing, so the shortest deadline applies.
        live->heard_s = -INFINITY;
        return READ_FAILED;
    }
    ReadStatus status =
        source_read(live->source, live->frames, frames_wanted(live), &live->pending, error);
    live->heard_s = live->pending > 0 ? clock_now_s() : live->heard_s;
    return status;
}

bool live_await_frames(Live *live, Error *error) {
    ReadStatus status = READ_MORE;
    double lit_s = live->drive != NULL ? clock_now_s() + LIGHTING_S : 0;
    while (status == READ_MORE && (live->pending == 0 || clock_now_s() < lit_s)) {
        status = read_frames(live, error);
    }
    if (live->drive != NULL) {
        // An underflow before the recording starts does no harm.
        drive_has_underflowed(live->drive);
    }
    return status == READ_MORE ||
           (status == READ_END &&
            fail(error, "the input ended before its first sample: check what --input names"));
}

void live_warn_of_drive(const Live *live, Warnings *warnings) {
    const SpanList *underflows = &live->underflows;
    if (underflows->count > 0) {
        char when[64] = "";
        text_append(when, sizeof when, "near %.0f s", underflows->items[0].start_s);
        if (underflows->count > 1) {
            text_append(when, sizeof when, " and %zu more time%s", underflows->count - 1,
                        underflows->count > 2 ? "s" : "");
        }
        drive_warn_of_underflow(when, warnings);
    }
}

static bool watch_drive(Live *live, Error *error) {
    if (live->drive == NULL || !drive_has_underflowed(live->drive)) {
        return true;
    }
    size_t told_count = live->underflows.count;
    if (!spans_add(&live->underflows, (Span){live_elapsed_s(live), live_elapsed_s(live)},
                   UNDERFLOW_JOIN_S)) {
        return fail_memory(error);
    }
    if (live->underflows.count > told_count) {
        Warnings warnings = {0};
        drive_warn_of_underflow("just now", &warnings);
        console_note(&live->console, "warning: %s", warnings.items[0].message);
    }
    return true;
}

// False when it is time to stop.
static bool obey_keys(Live *live) {
    Panel *panel = &live->console.panel;
    char keys[32] = "";
    if (panel->has_keys && !keyboard_read(keys, sizeof keys) && live->console.screen != NULL) {
        live->cause = "a closed terminal";
        live->is_abandoned = true;
        return false;
    }
    const char *key = keys;
    while (*key != '\0' && live_take_key(live, *key)) {
        key++;
    }
    return *key == '\0';
}

static bool is_wanted(Live *live) {
    if (live->console.out != NULL && printer_fault(live->console.out) != 0) {
        live->cause = "a closed standard output";
        live->is_abandoned = true;
        return false;
    }
    live->cause = shutdown_cause();
    return obey_keys(live) && live->cause == NULL && frames_wanted(live) > 0;
}

static void show(Live *live, double *view_due_s, double *page_due_s) {
    Panel *panel = &live->console.panel;
    double now_s = clock_now_s();
    bool for_view = live->console.screen != NULL && now_s >= *view_due_s;
    bool for_page =
        live->server != NULL && broadcast_has_pages(live->server) && now_s >= *page_due_s;
    if (for_view || for_page) {
        panel_update(panel, live->monitor, &live->marking.markers);
    }
    if (for_page) {
        broadcast_panel(live->server, panel, &live->marking.markers);
        *page_due_s = fmax(now_s, *page_due_s + PAGE_INTERVAL_S);
    }
    if (for_view) {
        if (live_elapsed_s(live) < OPENING_WARNINGS_S) {
            warnings_merge(&panel->reading.warnings, &live->warnings);
            warnings_merge(&panel->reading.bench_warnings, &live->warnings);
        }
        console_refresh(&live->console);
        *view_due_s = fmax(now_s, *view_due_s + VIEW_INTERVAL_S);
    }
}

// An unpaced input waits for standard output to keep up, so that no line is dropped.
static void rest(const Live *live, bool is_caught_up) {
    if (!live->is_unpaced && is_caught_up) {
        clock_sleep_s(REST_S);
    }
    while (live->is_unpaced && live->console.out != NULL && printer_is_behind(live->console.out) &&
           shutdown_cause() == NULL) {
        clock_sleep_s(REST_S);
    }
}

bool live_run(Live *live, Error *error) {
    double view_due_s = 0;
    double page_due_s = 0;
    ReadStatus status = READ_MORE;
    while (status == READ_MORE) {
        bool is_caught_up = live->pending < frames_wanted(live);
        if (live->pending > 0 &&
            !recorder_write(live->recorder, live->frames, live->pending, error)) {
            return false;
        }
        live->frame_count += (int64_t)live->pending;
        if (!monitor_process(live->monitor, live->frames, live->pending, error) ||
            !watch_drive(live, error)) {
            return false;
        }
        show(live, &view_due_s, &page_due_s);
        rest(live, is_caught_up);
        status = is_wanted(live) ? read_frames(live, error) : READ_END;
    }
    return status == READ_END && monitor_finish(live->monitor, error);
}
