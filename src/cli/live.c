#include "cli/live.h"

#include "base/os/clock.h"
#include "base/text.h"
#include "cli/keyboard.h"
#include "cli/shutdown.h"
#include "output/live/broadcast.h"
#include "output/live/readout.h"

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
        broadcast_second(live->server, reading, live->info.is_simulated);
    }
}

MonitorSink live_sink(Live *live) {
    return (MonitorSink){take_light, take_second, live};
}

static double elapsed_s(const Live *live) {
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
    if (!spans_add(&live->underflows, (Span){elapsed_s(live), elapsed_s(live)}, UNDERFLOW_JOIN_S)) {
        return fail_memory(error);
    }
    if (live->underflows.count > told_count) {
        Warnings warnings = {0};
        drive_warn_of_underflow("just now", &warnings);
        console_note(&live->console, "warning: %s", warnings.items[0].message);
    }
    return true;
}

static void mark(Live *live, bool is_hold) {
    Marking *marking = &live->marking;
    Error error;
    bool is_saved = is_hold ? marking_toggle_hold(marking, elapsed_s(live), &error)
                            : marking_add_event(marking, elapsed_s(live), &error);
    live->console.panel.hold_start_s =
        marking->is_holding ? marking->markers.items[marking->hold].start_s : NAN;
    Short clock = readout_clock(elapsed_s(live));
    if (!is_saved) {
        console_note(&live->console, "%s", error.message);
    } else if (!is_hold) {
        console_note(&live->console, "Marked event %zu at %s.", marking->event_count, clock.text);
    } else if (marking->is_holding) {
        console_note(&live->console, "Breath-hold started at %s. Breathe as soon as you need to.",
                     clock.text);
    } else {
        console_note(&live->console, "Breath-hold ended at %s. Keep recording for as long again.",
                     clock.text);
    }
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
    for (; *key != '\0' && *key != 'q'; key++) {
        if (*key == 'b' || *key == ' ' || *key == 'm') {
            mark(live, *key != 'm');
        } else if (*key == 'z') {
            monitor_zero_trend(live->monitor);
            console_note(&live->console, "The trend now counts from here.");
        } else if (*key == 's') {
            panel->is_muted = !panel->is_muted;
            console_note(&live->console, "The bell is %s.", panel->is_muted ? "off" : "on");
        }
    }
    return *key != 'q';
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
    bool for_page = live->server != NULL && server_has_clients(live->server, STREAM_PAGE) &&
                    now_s >= *page_due_s;
    size_t wave_end = for_view || for_page ? monitor_wave(live->monitor, panel->wave) : 0;
    if (for_view) {
        panel->reading = *monitor_reading(live->monitor);
        if (elapsed_s(live) < OPENING_WARNINGS_S) {
            warnings_merge(&panel->reading.warnings, &live->warnings);
        }
        console_refresh(&live->console);
        *view_due_s = fmax(now_s, *view_due_s + VIEW_INTERVAL_S);
    }
    if (for_page) {
        broadcast_wave(live->server, panel->wave, wave_end);
        *page_due_s = fmax(now_s, *page_due_s + PAGE_INTERVAL_S);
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
