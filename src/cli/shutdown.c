#include "cli/shutdown.h"

#include "base/array.h"
#include "base/os/safe_file.h"
#include "cli/keyboard.h"

#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

// Leaves a margin within the 3 s that a run may take to end.
enum { SIGNAL_DEADLINE_S = 2 };

// At file scope because a signal handler has no other way to them.
static atomic_int request, last_status;
static atomic_bool is_counting_down;
static _Atomic(const char *) last_words, way_out;

static void write_unless_stalled(int descriptor, const char *text) {
    struct pollfd state = {.fd = descriptor, .events = POLLOUT};
    if (text != NULL && poll(&state, 1, 0) > 0) {
        (void)!write(descriptor, text, strlen(text));
    }
}

static void tidy_up(void) {
    safe_file_remove_temporaries();
    keyboard_restore();
    write_unless_stalled(STDOUT_FILENO, way_out);
}

// The recording is valid at every moment, so nothing is lost by this.
static void end_now(int signal_number) {
    (void)signal_number;
    tidy_up();
    write_unless_stalled(STDERR_FILENO, last_words);
    _exit(last_status);
}

static void crash(int signal_number) {
    tidy_up();
    raise(signal_number);
}

static void take_request(int signal_number) {
    atomic_compare_exchange_strong(&request, &(int){0}, signal_number);
    if (!atomic_exchange(&is_counting_down, true)) {
        alarm(SIGNAL_DEADLINE_S);
    }
}

static void handle(int signal_number, void (*handler)(int), unsigned flags) {
    sigaction(signal_number, &(struct sigaction){.sa_handler = handler, .sa_flags = (int)flags},
              NULL);
}

static bool has_handler(int signal_number, void (*handler)(int)) {
    struct sigaction action;
    return sigaction(signal_number, NULL, &action) == 0 && action.sa_handler == handler;
}

void shutdown_catch_signals(void) {
    static const int REQUESTS[] = {SIGINT, SIGQUIT, SIGTERM, SIGHUP};
    static const int CRASHES[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    handle(SIGALRM, end_now, 0);
    for (size_t i = 0; i < COUNT_OF(REQUESTS); i++) {
        // Under nohup a run is meant to outlive its terminal.
        if (REQUESTS[i] != SIGHUP || !has_handler(SIGHUP, SIG_IGN)) {
            handle(REQUESTS[i], take_request, SA_RESTART);
        }
    }
    for (size_t i = 0; i < COUNT_OF(CRASHES); i++) {
        if (has_handler(CRASHES[i], SIG_DFL)) {
            handle(CRASHES[i], crash, SA_RESETHAND);
        }
    }
    handle(SIGPIPE, SIG_IGN, 0);
}

const char *shutdown_cause(void) {
    int signal_number = request;
    return signal_number == SIGINT    ? "Ctrl-C"
           : signal_number == SIGQUIT ? "SIGQUIT"
           : signal_number == SIGTERM ? "SIGTERM"
           : signal_number == SIGHUP  ? "a closed terminal (SIGHUP)"
                                      : NULL;
}

void shutdown_within(double seconds) {
    struct itimerval timer = {.it_value = {(time_t)seconds, (long)(fmod(seconds, 1) * 1e6)}};
    if (!atomic_exchange(&is_counting_down, true)) {
        setitimer(ITIMER_REAL, &timer, NULL);
    }
}

void shutdown_set_last_words(const char *text, ExitStatus status) {
    last_status = (int)status;
    last_words = text;
}

void shutdown_set_way_out(const char *text) {
    way_out = text;
}
