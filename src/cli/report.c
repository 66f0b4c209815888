#include "cli/terminal.h"

static const OptionGroup GROUPS[] = {{0}};

static ExitStatus run(int argc, char **argv) {
    (void)argc;
    terminal_note("%s is not built yet", argv[0]);
    return STATUS_FAILED;
}

const Command REPORT_COMMAND = {
    .name = "report",
    .synopsis = "",
    .summary = "Every figure and number for a lab report",
    .example = "pulselock report",
    .groups = GROUPS,
    .run = run,
};
