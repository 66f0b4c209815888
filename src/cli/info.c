#include "cli/terminal.h"

static const OptionGroup GROUPS[] = {{0}};

static ExitStatus run(int argc, char **argv) {
    (void)argc;
    terminal_note("%s is not built yet", argv[0]);
    return STATUS_FAILED;
}

const Command INFO_COMMAND = {
    .name = "info",
    .synopsis = "",
    .summary = "Show how a file is read",
    .example = "pulselock info",
    .groups = GROUPS,
    .run = run,
};
