#include "cli/terminal.h"

static const OptionGroup GROUPS[] = {{0}};

static ExitStatus run(int argc, char **argv) {
    (void)argc;
    terminal_note("%s is not built yet", argv[0]);
    return STATUS_FAILED;
}

const Command CHECK_COMMAND = {
    .name = "check",
    .synopsis = "",
    .summary = "Find what is wrong with a bench or a capture",
    .example = "pulselock check",
    .groups = GROUPS,
    .run = run,
};
