#include "cli/end_of_run.h"

#include "base/os/clock.h"
#include "base/os/safe_file.h"
#include "base/text.h"
#include "cli/shutdown.h"
#include "cli/terminal.h"
#include "dsp/stats.h"
#include "output/summary.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

// A run is over within 3 s of a fault, and noticing a frozen device has used most of that.
static const double LEAST_DEADLINE_S = 0.8, MOST_DEADLINE_S = 2.5;

static const double CLOSING_POLL_S = 0.002;

enum { WORDS_SIZE = ERROR_MESSAGE_SIZE + PATH_MAX + 128 };

static void compose_last_words(char words[WORDS_SIZE], const char *cause, const char *recording) {
    char name[PATH_MAX];
    text_copy_printable(name, sizeof name, recording);
    snprintf(words, WORDS_SIZE,
             "pulselock: %s\npulselock: the recording is %s; pulselock analyze sums it up\n", cause,
             name);
}

void end_of_run_prepare(const char *recording) {
    // Static, because the deadline may still come while the program exits.
    static char words[WORDS_SIZE];
    compose_last_words(words, "stopped by a signal", recording);
    shutdown_set_last_words(words, STATUS_DONE);
}

static void close_devices(Live *live) {
    drive_stop(live->drive);
    source_close(live->source);
    server_stop(live->server);
    live->drive = NULL;
    live->source = NULL;
    live->server = NULL;
}

static void *close_in_background(void *context) {
    Live *live = context;
    close_devices(live);
    live->are_devices_closed = true;
    return NULL;
}

// A frozen device is slow to close, so that is done while the summary is made. The thread is
// detached because the deadline may leave no time to join it.
static void start_closing_devices(Live *live) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, close_in_background, live) == 0) {
        pthread_detach(thread);
    } else {
        close_in_background(live);
    }
}

void end_of_run_release(Live *live) {
    close_devices(live);
    monitor_destroy(live->monitor);
    free(live->marking.markers.items);
    free(live->underflows.items);
}

// A first write that failed may still have saved some of its frames.
static bool recording_is_empty(const char *recording) {
    Error ignored;
    Source *source = file_open(recording, &(FileOptions){0}, &ignored);
    bool is_empty = source == NULL || source->info.frame_count == 0;
    source_close(source);
    return is_empty;
}

static void sum_up(const Live *live, const AnalysisOptions *options, const Warnings *of_input) {
    FILE *stream = live->console.as_json ? stderr : stdout;
    AnalysisOptions of_recording = *options;
    of_recording.file = (FileOptions){.progress = terminal_progress()};
    Error error;
    Analysis *analysis = analysis_of_file(live->marking.recording, &of_recording, &error);
    terminal_clear_progress();
    if (analysis == NULL) {
        terminal_note("no summary: %s", error.message);
        return;
    }
    // Add the devices' warnings, except about gaps and silences that the analysis has found too.
    for (size_t i = 0; i < of_input->count; i++) {
        const Warning *warning = &of_input->items[i];
        bool shows_in_recording =
            warning->code == WARNING_GAP || warning->code == WARNING_DRIVE_OFF;
        if (!shows_in_recording || !warnings_have(&analysis->warnings, warning->code)) {
            warnings_add(&analysis->warnings, warning->code, "%s", warning->message);
        }
    }
    if (live->console.screen == NULL) {
        fputc('\n', stream);
    }
    summary_write_text(stream, analysis, terminal_has_colour(stream));
    fflush(stream);
    analysis_destroy(analysis);
}

// Sets the line that tells why the run has ended, empty if it was meant to, and the deadline.
static void settle_cause(const Live *live, const Error *failure, char cause[ERROR_MESSAGE_SIZE]) {
    static char words[WORDS_SIZE];
    cause[0] = '\0';
    if (failure != NULL) {
        text_copy(cause, ERROR_MESSAGE_SIZE, failure->message);
    } else if (live->cause != NULL) {
        snprintf(cause, ERROR_MESSAGE_SIZE, "stopped by %s", live->cause);
    } else {
        return;
    }
    compose_last_words(words, cause, live->marking.recording);
    shutdown_set_last_words(words, failure != NULL ? STATUS_FAILED : STATUS_DONE);
    shutdown_within(clamp(MOST_DEADLINE_S - (clock_now_s() - live->heard_s), LEAST_DEADLINE_S,
                          MOST_DEADLINE_S));
}

ExitStatus end_of_run_finish(Live *live, const AnalysisOptions *options, const Error *failure) {
    const char *recording = live->marking.recording;
    Error late;
    Error ignored;
    if (!recorder_close(live->recorder, &late) && failure == NULL) {
        failure = &late;
    }
    if (live->marking.is_holding) {
        marking_toggle_hold(&live->marking, (double)live->frame_count / live->info.rate_hz,
                            &ignored);
    }
    char cause[ERROR_MESSAGE_SIZE];
    settle_cause(live, failure, cause);
    Warnings of_input = live->source->warnings;
    live_warn_of_drive(live, &of_input);
    start_closing_devices(live);
    int fault = console_close(&live->console);
    if (fault != 0 && fault != EPIPE && fault != EIO && failure == NULL) {
        safe_file_fail("-", fault, &late);
        failure = &late;
    }
    bool is_empty = live->frame_count == 0 && failure != NULL && recording_is_empty(recording);
    if (is_empty) {
        unlink(recording);
    } else if (!live->is_abandoned && (failure == NULL || !failure->is_usage)) {
        sum_up(live, options, &of_input);
    }
    ExitStatus status = failure != NULL ? terminal_fail(failure) : STATUS_DONE;
    if (failure == NULL && cause[0] != '\0') {
        terminal_note("%s", cause);
    }
    if (!is_empty) {
        terminal_note("the recording is %s", recording);
    }
    shutdown_set_last_words(NULL, status);
    while (!live->are_devices_closed) {
        clock_sleep_s(CLOSING_POLL_S);
    }
    end_of_run_release(live);
    return status;
}
