#include "cli/console.h"

#include "base/os/clock.h"
#include "base/text.h"
#include "cli/keyboard.h"
#include "cli/shutdown.h"
#include "cli/terminal.h"
#include "output/live/readout.h"

#include <stdarg.h>
#include <unistd.h>

static const double MESSAGE_S = 4;
// A warning that comes back sooner than this after it has gone is not printed again.
static const double QUIET_S = 10;

bool console_open(Console *console, Error *error) {
    pid_t foreground = tcgetpgrp(STDOUT_FILENO);
    bool wants_view = !console->as_json && !console->as_lines && isatty(STDOUT_FILENO) &&
                      (foreground < 0 || foreground == getpgrp());
    // A script that runs this in the background, or takes all of its output, keeps the keyboard.
    bool is_attended =
        isatty(STDERR_FILENO) && (isatty(STDIN_FILENO) || console->has_piped_samples);
    console->panel.has_keys = (wants_view || is_attended) && keyboard_open();
    console->screen =
        wants_view ? screen_start(terminal_has_colour(stdout), console->way_out) : NULL;
    if (console->screen != NULL) {
        shutdown_set_way_out(console->way_out);
        return true;
    }
    console->out = printer_start(STDOUT_FILENO, error);
    console->notes = printer_start(STDERR_FILENO, error);
    return console->out != NULL && console->notes != NULL;
}

void console_note(Console *console, const char *format, ...) {
    char *message = console->panel.message;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof console->panel.message, format, arguments);
    va_end(arguments);
    text_copy_printable(message, sizeof console->panel.message, message);
    console->message_until_s = clock_now_s() + MESSAGE_S;
    if (console->notes != NULL) {
        char line[sizeof console->panel.message + 16];
        snprintf(line, sizeof line, "pulselock: %s\n", message);
        printer_write(console->notes, line);
    }
}

void console_second(Console *console, const LiveReading *reading) {
    if (console->screen != NULL) {
        return;
    }
    const Panel *panel = &console->panel;
    char line[READOUT_SIZE];
    if (console->as_json) {
        readout_wrap("", readout_json(panel->view, reading), "", line);
    } else {
        readout_line(panel->view, reading, panel->info->channels[0].unit, line, sizeof line);
    }
    printer_write(console->out, line);
    const Warnings *warnings = view_warnings(panel->view, reading);
    for (size_t i = 0; i < warnings->count; i++) {
        if (reading->second.time_s > console->quiet_until_s[warnings->items[i].code]) {
            console_note(console, "warning: %s", warnings->items[i].message);
        }
    }
    for (size_t i = 0; i < warnings->count; i++) {
        console->quiet_until_s[warnings->items[i].code] = reading->second.time_s + QUIET_S;
    }
    if (console->bells != reading->alarms.bells && panel_rings(panel) && isatty(STDERR_FILENO)) {
        printer_write(console->notes, "\a");
    }
    console->bells = reading->alarms.bells;
}

void console_refresh(Console *console) {
    if (clock_now_s() > console->message_until_s) {
        console->panel.message[0] = '\0';
    }
    screen_show(console->screen, &console->panel);
}

int console_close(Console *console) {
    screen_stop(console->screen);
    shutdown_set_way_out(NULL);
    keyboard_close();
    printer_stop(console->notes);
    return printer_stop(console->out);
}
