#include "cli/terminal.h"

static const OptionGroup GROUPS[] = {{0}};

static ExitStatus run(int argc, char **argv) {
    (void)argc;
    terminal_note("%s is not built yet", argv[0]);
    return STATUS_FAILED;
}

const Command SIMULATE_COMMAND = {
    .name = "simulate",
    .synopsis = "",
    .summary = "Write a capture from a model of the bench",
    .example = "pulselock simulate",
    .groups = GROUPS,
    .run = run,
};
