#include "cli/terminal.h"

#include "base/os/clock.h"
#include "base/os/safe_file.h"
#include "base/text.h"
#include "dsp/stats.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };

// Work that is over sooner than this needs no bar.
static const double BAR_DELAY_S = 0.4;
static const double BAR_REFRESH_S = 0.1;

// There is one standard error, so there is one bar.
static struct {
    double next_draw_s;
    bool is_shown;
} bar;

static void draw_bar(void *context, double fraction) {
    (void)context;
    double now_s = clock_now_s();
    if (now_s >= bar.next_draw_s) {
        fraction = clamp(fraction, 0, 1);
        fprintf(stderr, "\r[%-*.*s] %3.0f %%", BAR_WIDTH, (int)(fraction * BAR_WIDTH),
                "##############################", 100 * fraction);
        bar.next_draw_s = now_s + BAR_REFRESH_S;
        bar.is_shown = true;
    }
}

Progress terminal_progress(void) {
    bar.next_draw_s = clock_now_s() + BAR_DELAY_S;
    return (Progress){isatty(STDERR_FILENO) ? draw_bar : NULL, NULL};
}

void terminal_clear_progress(void) {
    if (bar.is_shown) {
        fprintf(stderr, "\r%*s\r", BAR_WIDTH + 8, "");
        bar.is_shown = false;
    }
}

void terminal_note(const char *format, ...) {
    char line[2 * ERROR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    text_copy_printable(line, sizeof line, line);
    terminal_clear_progress();
    fprintf(stderr, "pulselock: %s\n", line);
}

ExitStatus terminal_fail(const Error *error) {
    terminal_note("%s", error->message);
    return error->is_usage ? STATUS_USAGE : STATUS_FAILED;
}

void terminal_warn(const Warnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++) {
        terminal_note("warning: %s", warnings->items[i].message);
    }
}

bool terminal_has_colour(FILE *stream) {
    const char *no_colour = getenv("NO_COLOR");
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && (no_colour == NULL || no_colour[0] == '\0') && kind != NULL &&
           strcmp(kind, "dumb") != 0;
}

ExitStatus terminal_finish(ExitStatus status) {
    terminal_clear_progress();
    bool is_written = fflush(stdout) == 0 && !ferror(stdout);
    if (is_written || errno == EPIPE || status == STATUS_FAILED) {
        return status;
    }
    Error error;
    safe_file_fail("-", errno, &error);
    return terminal_fail(&error);
}
