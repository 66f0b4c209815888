// The program never sets LC_NUMERIC, so numbers have a decimal point in every locale.
#include "base/array.h"
#include "base/os/safe_file.h"
#include "cli/convert.h"
#include "cli/help.h"
#include "cli/terminal.h"

#include <signal.h>
#include <string.h>

static const Command *const COMMANDS[] = {
    &RUN_COMMAND,      &ANALYZE_COMMAND, &DEMOD_COMMAND,     &PLOT_COMMAND,
    &REPORT_COMMAND,   &CHECK_COMMAND,   &CALIBRATE_COMMAND, &TONE_COMMAND,
    &SIMULATE_COMMAND, &INFO_COMMAND,    &CONVERT_COMMAND,   &DEVICES_COMMAND,
};

static void tidy_and_die(int signal_number) {
    safe_file_remove_temporaries();
    raise(signal_number);
}

// An interrupted command leaves no half-written file. The live commands set their own handlers.
static void handle_signals(void) {
    static const int FATAL[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    for (size_t i = 0; i < COUNT_OF(FATAL); i++) {
        struct sigaction action;
        sigaction(FATAL[i], NULL, &action);
        // What nohup or a shell has set to be ignored stays so; a closed pipe always ends quietly.
        if (action.sa_handler != SIG_IGN || FATAL[i] == SIGPIPE) {
            action = (struct sigaction){.sa_handler = tidy_and_die, .sa_flags = (int)SA_RESETHAND};
            sigaction(FATAL[i], &action, NULL);
        }
    }
    // A file size limit then shows as a failed write, like a full disk.
    signal(SIGXFSZ, SIG_IGN);
}

static ExitStatus dispatch(int argc, char **argv) {
    if (argc < 2) {
        terminal_note("no command given: see pulselock --help");
        return STATUS_USAGE;
    }
    bool wants_help = strcmp(argv[1], "help") == 0;
    const char *name = wants_help && argc > 2 ? argv[2] : argv[1];
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        if (strcmp(name, COMMANDS[i]->name) != 0) {
            continue;
        }
        if (!wants_help) {
            return COMMANDS[i]->run(argc - 1, argv + 1);
        }
        help_print_command(COMMANDS[i]);
        return STATUS_DONE;
    }
    if (strcmp(name, "help") == 0 || strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0) {
        help_print_overview(COMMANDS, COUNT_OF(COMMANDS));
    } else if (strcmp(name, "--version") == 0) {
        help_print_version();
    } else {
        help_refuse_command(name, COMMANDS, COUNT_OF(COMMANDS));
        return STATUS_USAGE;
    }
    return STATUS_DONE;
}

int main(int argc, char **argv) {
    handle_signals();
    return (int)terminal_finish(dispatch(argc, argv));
}
