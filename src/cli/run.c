#include "cli/terminal.h"

static const OptionGroup GROUPS[] = {{0}};

static ExitStatus run(int argc, char **argv) {
    (void)argc;
    terminal_note("%s is not built yet", argv[0]);
    return STATUS_FAILED;
}

const Command RUN_COMMAND = {
    .name = "run",
    .synopsis = "",
    .summary = "Drive the LEDs, capture, record, and show the pulse as it happens",
    .example = "pulselock run",
    .groups = GROUPS,
    .run = run,
};
