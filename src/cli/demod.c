#include "cli/terminal.h"

static const OptionGroup GROUPS[] = {{0}};

static ExitStatus run(int argc, char **argv) {
    (void)argc;
    terminal_note("%s is not built yet", argv[0]);
    return STATUS_FAILED;
}

const Command DEMOD_COMMAND = {
    .name = "demod",
    .synopsis = "",
    .summary = "The lock-in's output as CSV",
    .example = "pulselock demod",
    .groups = GROUPS,
    .run = run,
};
