#include "cli/terminal.h"

static const OptionGroup GROUPS[] = {{0}};

static ExitStatus run(int argc, char **argv) {
    (void)argc;
    terminal_note("%s is not built yet", argv[0]);
    return STATUS_FAILED;
}

const Command PLOT_COMMAND = {
    .name = "plot",
    .synopsis = "",
    .summary = "Draw one figure",
    .example = "pulselock plot",
    .groups = GROUPS,
    .run = run,
};
